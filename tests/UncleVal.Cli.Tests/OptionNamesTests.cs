using UncleVal.Cli.Commands;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Tests;

public class OptionNamesTests
{
    [OneTimeSetUp]
    public void LearnTheFlags() => OptionNames.LearnFlagsOf(CommandList.All());

    [TestCase("Check CatalogOptions.Visits.", "Check --visits.")]
    [TestCase("Raise TapOptions.MaxRows (TapOptions.TokenVariable).", "Raise --max-rows (--token-env).")]
    [TestCase("Use CatalogOptions.Columns[ColumnRole.FluxErr], or", "Use --column fluxerr=NAME, or")]
    [TestCase("Use CatalogOptions.Columns[ColumnRole.Id] = 'oid'.", "Use --column id='oid'.")]
    [TestCase("Use CatalogOptions.Image = ImageKind.Direct.", "Use --image direct.")]
    [TestCase("UncleCalibrateOptions.Loss = LossType.MarginalLikelihood", "--loss marginal-likelihood")]
    [TestCase("With CatalogOptions.Bands = g,r it works.", "With --bands g,r it works.")]
    [TestCase("Name them with CatalogOptions.Columns.", "Name them with --column.")]
    [TestCase("Give CatalogOptions.FluxUnit or CatalogOptions.ZeroPoint.", "Give --flux-unit or --zero-point.")]
    [TestCase("Choose with CatalogOptions.Survey.", "Choose with --survey.")]
    [TestCase("Use ScoringOptions.Resume = true.", "Use --resume.")]
    [TestCase("Replace it with the overwrite option.", "Replace it with --overwrite.")]
    [TestCase("Name a file that ExportOnnx() wrote.", "Name a file that 'uncleval export' wrote.")]
    [TestCase("The model's CatalogOptions.Nest, the stars' 'a'", "The model's --nest, the stars' 'a'")]
    public void AnOptionBecomesItsFlag(string message, string expected) =>
        Assert.That(OptionNames.ToFlags(message), Is.EqualTo(expected));

    [TestCase("'CatalogOptions.Visits' does not exist.")]
    [TestCase("'Ann's copy of ScoreCatalog() and the overwrite option' does not exist.")]
    [TestCase("Cannot open data/CatalogOptions.Visits or CatalogOptions.Visits.csv")]
    [TestCase("Set WhitenOptions.OutputColumnName, or call Whiten().")]
    public void TheUsersTextAndWhatHasNoFlagStay(string message) =>
        Assert.That(OptionNames.ToFlags(message), Is.EqualTo(message));

    [Test]
    public void EveryIrregularFlagBelongsToAnOptionOfTheApiAndOfTheTool()
    {
        foreach ((string name, string flag) in OptionNames.IrregularFlags)
        {
            Assert.That(LibraryMessageTests.IsPublicProperty(name), name);
            Assert.That(OptionNames.ToFlags(name), Is.EqualTo(flag));
        }
    }
}
