using ArchUnitNET.Fluent;
using ArchUnitNET.NUnit;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace UncleVal.Architecture.Tests;

/// <summary>Holds the map in docs/architecture.md.</summary>
public class FolderTests
{
    /// <summary>Each library's folders in the order that data flows. A folder may use only those before it.</summary>
    private static readonly Dictionary<string, string> Folders = new()
    {
        ["UncleVal.Runtime"] = ". Clusters",
        ["UncleVal.Core"] = """
            . Algebra Expressions Statistics Sky Splits Photometry Whitening Noise Scaling Models Applicability
            Visits Fitting Detrending Recipe Variability Periods Vetting Search
            """,
        ["UncleVal.Catalogs"] = """
            Storage Storage/Remote
            Tables
            Formats/Rows Formats/Binary Formats/Text Formats/Feather Formats/Fits Formats/VOTables Formats/Records
            Formats/Parquet/Reading Formats/Parquet/Writing Formats/Parquet/Splicing Formats
            Layouts
            Conventions/Surveys Conventions
            LightCurves/Joins LightCurves/Measurements LightCurves/Grouping LightCurves
            Writing/Columns Writing/Hats Writing
            .
            """,
        ["UncleVal"] = """
            MLNetInternals
            Sources/Simulation Sources/Fetching
            Rows Rows/Objects
            ModelFiles Results
            Stages Stages/Variability Stages/Scaling Stages/Whitening
            Training/LibTorch Training/Losses Training
            Calibration Applicability Loading Scoring Detrending Binning Vetting Search Periods
            Evaluation Exporting Pipelines
            """,
        ["UncleVal.Reports"] = "Drawing Diagnostics Figures Page .",
        ["UncleVal.Onnx"] = ".",
        ["UncleVal.Cli"] = "Text Output Arguments Commands Help .",
    };

    private static IEnumerable<string> Libraries => Folders.Keys;

    [TestCaseSource(nameof(Libraries))]
    public void NoFolderUsesALaterOne(string name)
    {
        Library library = Library.Named(name);
        string[] order = OrderOf(name);

        Assert.That(library.Declarations.Select(type => type.Folder).Distinct(), Is.SubsetOf(order));
        PointsOneWay(library, order).Check(library.Code);
    }

    [TestCaseSource(nameof(Libraries))]
    public void AnInternalTypesNamespaceFollowsItsFolder(string name)
    {
        string root = name == "UncleVal.Cli" ? name : "UncleVal";
        IEnumerable<Library.Declaration> misplaced = Library
            .Named(name)
            .Declarations.Where(type => !type.IsPublic && type.Folder != Library.Root)
            .Where(type => type.Namespace is not ("UncleVal" or "System.Runtime.CompilerServices" or "Microsoft.ML"))
            .Where(type => type.Namespace != $"{root}.{type.Folder.Replace('/', '.')}");

        Assert.That(misplaced, Is.Empty);
    }

    /// <summary>Scoring must work where libtorch is not installed.</summary>
    [Test]
    public void OnlyTrainingUsesTorchSharp()
    {
        Library library = Library.Named("UncleVal");
        IEnumerable<string?> folders = library
            .Code.Types.Where(type =>
                type.Dependencies.Any(use => use.Target.FullName.StartsWith("TorchSharp.", StringComparison.Ordinal))
            )
            .Select(library.FolderOf);

        Assert.That(folders, Is.Not.Empty.And.All.StartWith("Training"));
    }

    [Test]
    public void AWrongOrderIsCaughtEvenBetweenTypesOfTheRootNamespace()
    {
        Library library = Library.Named("UncleVal");
        string[] backwards = [.. OrderOf("UncleVal").Reverse()];

        IEnumerable<string> failures = PointsOneWay(library, backwards)
            .Evaluate(library.Code)
            .Where(result => !result.Passed)
            .Select(result => result.Description);

        Assert.That(failures, Has.Some.Match(@"^UncleVal\.WhitenTransformer .*UncleVal\.LightCurveTransformer"));
    }

    private static string[] OrderOf(string library) =>
        Folders[library].Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    private static IArchRule PointsOneWay(Library library, string[] order)
    {
        IArchRule RuleFor(int index)
        {
            string[] later = order[(index + 1)..];

            // ArchUnitNET caches a selection under its description, so each needs a description of its own.
            string areLater = $"are in [{string.Join(", ", later)}]";
            var laterTypes = Types()
                .That()
                .FollowCustomPredicate(type => later.Contains(library.FolderOf(type)), areLater);
            return Types()
                .That()
                .FollowCustomPredicate(type => library.FolderOf(type) == order[index], $"are in {order[index]}")
                .Should()
                .NotDependOnAny(laterTypes)
                .WithoutRequiringPositiveResults();
        }

        return Enumerable.Range(0, order.Length).Select(RuleFor).Aggregate((all, rule) => all.And(rule));
    }
}
