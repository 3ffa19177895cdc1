using System.Text;

namespace UncleVal.Catalogs.Tests.Formats;

/// <summary>Seeded damage to a valid file. A parser must read it or refuse it, soon and in little memory.</summary>
internal static class Mutations
{
    private const long MaxAllocated = 100 << 20;

    private static readonly int Rounds = int.TryParse(
        Environment.GetEnvironmentVariable("UNCLEVAL_MUTATIONS"),
        out int rounds
    )
        ? rounds
        : 400;
    private static readonly string[] Tokens =
    [
        "\"",
        "\n",
        "\r",
        ",",
        "#",
        "-1",
        "0",
        "2147483647",
        "99999999999",
        "*",
        "x",
        "<TR>",
        "</TD>",
        "[",
        "{",
        "&a",
        "'",
    ];

    public static void AreReadOrRefused(byte[] valid, long maxAllocated = MaxAllocated)
    {
        Assert.That(Cells.Parse(valid).Values[0], Is.Not.Empty);
        var random = new Random(valid.Length);
        Task<int> run = Task.Run(() =>
            Enumerable.Range(0, Rounds).Count(_ => IsRefused(Mutate(valid, random), maxAllocated))
        );
        Assert.That(run.Wait(TimeSpan.FromSeconds(Rounds)), "A parser hangs.");
        Assert.That(
            run.Result,
            Is.InRange(1, Rounds - 1),
            "The damage must be neither always harmless nor always fatal."
        );
    }

    private static bool IsRefused(byte[] content, long maxAllocated)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool refused = false;
        try
        {
            Cells.Parse(content);
        }
        catch (UncleValException e) when (e.GetBaseException() is not OutOfMemoryException)
        {
            refused = true;
        }
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return allocated < maxAllocated
            ? refused
            : throw new InvalidOperationException($"A parser allocated {allocated} bytes.");
    }

    private static byte[] Mutate(byte[] valid, Random random)
    {
        List<byte> bytes = [.. valid];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            // Most of a FITS file is padding, so look a few times for a byte that means something.
            int at = Enumerable
                .Range(0, 20)
                .Select(_ => random.Next(bytes.Count))
                .FirstOrDefault(i => bytes[i] is not (0 or 32) || random.Next(30) == 0);
            byte[] token = Encoding.ASCII.GetBytes(Tokens[random.Next(Tokens.Length)]);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(
                        at,
                        random.Next(2) == 0 ? bytes.Count - at : Math.Min(random.Next(1, 20), bytes.Count - at)
                    );
                    break;
                case 1:
                    bytes.InsertRange(at, token);
                    break;
                case 2 or 3 or 4 when at >= token.Length:
                    bytes.RemoveRange(at + 1 - token.Length, token.Length);
                    bytes.InsertRange(at + 1 - token.Length, token);
                    break;
                default:
                    bytes[at] =
                        random.Next(2) == 0 ? (byte)random.Next(256) : (byte)(bytes[at] ^ (1 << random.Next(8)));
                    break;
            }
        }
        return [.. bytes];
    }
}
