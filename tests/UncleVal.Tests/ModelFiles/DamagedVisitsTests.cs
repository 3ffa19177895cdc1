using Microsoft.ML;
using UncleVal.ModelFiles;
using UncleVal.Pipelines;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.ModelFiles;

/// <summary>The part is changed behind its checksum, so that the reader itself must find the damage.</summary>
[TestFixture(true)]
[TestFixture(false)]
public class DamagedVisitsTests(bool byId)
{
    private const string Part = "visits.bin";

    private static readonly SyntheticField Field = new()
    {
        Stars = 200,
        Visits = 6,
        VisitSpread = 0.4,
    };

    private readonly MLContext ml = new();
    private StageFile file;
    private byte[] whole;

    [OneTimeSetUp]
    public void Train()
    {
        IDataView curves = byId ? Field.View() : Field.View().Without("Visit", "Ra", "Dec");
        file = new UncleCalibrateOptions { HiddenSizes = [] }
            .Fit(curves)
            .ToFile();
        whole = file[Part];
    }

    [Test]
    public void APartThatIsCutShortIsRefused()
    {
        for (int length = 0; length < whole.Length; length += 5)
        {
            Assert.That(
                () => Load(whole[..length]),
                Throws.TypeOf<UncleValException>().With.Message.Contains($"damaged: '{Part}'")
            );
        }
    }

    [Test]
    public void APartWithAWrongByteIsRefusedOrGivesUsableErrors()
    {
        IDataView star = (Field with { Stars = 1 }).View();
        int refused = 0;
        for (int place = 0; place < whole.Length; place++)
        {
            byte[] changed = [.. whole];
            changed[place] = 0x7F;
            try
            {
                Assert.That(Load(changed).Scores(star), Is.All.InRange(0.01, 100), $"byte {place}");
            }
            catch (UncleValException error) when (error.Message.Contains("damaged", StringComparison.Ordinal))
            {
                refused++;
            }
        }
        Assert.That(refused, Is.GreaterThan(50));
    }

    private LightCurveTransformer Load(byte[] part)
    {
        file[Part] = part;
        return StageLoader.Load(ml, file);
    }
}
