using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace UncleVal.Training.LibTorch;

/// <summary>
/// TorchSharp's bridge library asks for GLIBCXX_3.4.32, which Debian 12 and other long-lived systems lack, only for a
/// marker symbol that no relocation uses. Marking that requirement weak lets the library load, and changes no code.
/// </summary>
internal static class ElfVersions
{
    private const string Version = "GLIBCXX_3.4.32";
    private const string Marker = "_ZSt21ios_base_library_initv";
    private const uint Relocations = 4;
    private const uint DynamicSymbols = 11;
    private const uint VersionNeeds = 0x6ffffffe;
    private const uint SymbolVersions = 0x6fffffff;
    private const int SymbolSize = 24;
    private const int RelocationSize = 24;
    private const byte Weak = 2;

    /// <summary>
    /// Changes a 64-bit little-endian ELF image, unless anything but the unused marker needs that version.
    /// </summary>
    public static bool TryWeakenUnusedMarker(byte[] image)
    {
        if (image is not [0x7f, (byte)'E', (byte)'L', (byte)'F', 2, 1, ..])
            return false;

        Section[] sections =
        [
            .. Enumerable
                .Range(0, U16(image, 0x3c))
                .Select(i => Section.At(image, I64(image, 0x28) + (i * U16(image, 0x3a)))),
        ];
        if (
            Array.Find(sections, s => s.Type == VersionNeeds) is not { } needs
            || Array.Find(sections, s => s.Type == DynamicSymbols) is not { } symbols
            || Array.Find(sections, s => s.Type == SymbolVersions) is not { } versions
        )
        {
            return false;
        }

        int need = Requirements(image, needs)
            .FirstOrDefault(at => Name(image, sections[needs.Link], I32(image, at + 8)) == Version);
        if (need == 0)
            return false;

        int[] users =
        [
            .. Enumerable
                .Range(0, symbols.Size / SymbolSize)
                .Where(i => (U16(image, versions.Offset + (2 * i)) & 0x7fff) == U16(image, need + 6)),
        ];
        IEnumerable<int> relocated = sections
            .Where(s => s.Type == Relocations)
            .SelectMany(s =>
                Enumerable
                    .Range(0, s.Size / RelocationSize)
                    .Select(i => I32(image, s.Offset + (i * RelocationSize) + 12))
            );
        if (
            users.Any(i => Name(image, sections[symbols.Link], I32(image, symbols.Offset + (i * SymbolSize))) != Marker)
            || relocated.Any(users.Contains)
        )
        {
            return false;
        }

        image[need + 4] |= Weak;
        return true;
    }

    /// <summary>The offset of each Elf64_Vernaux entry.</summary>
    private static IEnumerable<int> Requirements(byte[] image, Section needs)
    {
        // Offsets within Elf64_Verneed and Elf64_Vernaux.
        const int EntryCount = 2;
        const int FirstEntry = 8;
        const int Next = 12;

        int at = needs.Offset;
        for (int file = 0; file < needs.Info; file++)
        {
            int aux = at + I32(image, at + FirstEntry);
            for (int entry = 0; entry < U16(image, at + EntryCount); entry++)
            {
                yield return aux;
                aux += I32(image, aux + Next);
            }
            at += I32(image, at + Next);
        }
    }

    private static string Name(byte[] image, Section strings, int offset)
    {
        ReadOnlySpan<byte> rest = image.AsSpan(strings.Offset + offset);
        return Encoding.ASCII.GetString(rest[..rest.IndexOf((byte)0)]);
    }

    private static int U16(byte[] image, int at) => ReadUInt16LittleEndian(image.AsSpan(at));

    private static int I32(byte[] image, int at) => ReadInt32LittleEndian(image.AsSpan(at));

    private static int I64(byte[] image, int at) => checked((int)ReadInt64LittleEndian(image.AsSpan(at)));

    private sealed record Section(uint Type, int Offset, int Size, int Link, int Info)
    {
        public static Section At(byte[] image, int at) =>
            new(
                (uint)I32(image, at + 4),
                I64(image, at + 0x18),
                I64(image, at + 0x20),
                I32(image, at + 0x28),
                I32(image, at + 0x2c)
            );
    }
}
