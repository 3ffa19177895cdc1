using System.Reflection;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.ML;

namespace UncleVal.Docs.Tests;

/// <summary>
/// Compiles and runs each example in the libraries' XML documentation. An example is a file of src/Examples, which a
/// doc comment includes. It runs in a folder with the catalog "survey" and the file "model.onnx", and may use the
/// variables <c>ml</c>, <c>curves</c>, <c>model</c> and <c>service</c>. It must print a result.
/// </summary>
[NonParallelizable]
public sealed class ExampleTests
{
    private static readonly string[] Libraries =
    [
        "UncleVal",
        "UncleVal.Runtime",
        "UncleVal.Core",
        "UncleVal.Catalogs",
        "UncleVal.Reports",
        "UncleVal.Onnx",
    ];

    private static readonly XElement[] Members =
    [
        .. Libraries.SelectMany(name =>
            XDocument.Load(Path.Join(AppContext.BaseDirectory, name + ".xml")).Descendants("member")
        ),
    ];

    private static readonly SyntaxTree Imports = CSharpSyntaxTree.ParseText(
        """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using Microsoft.Data.Analysis;
        global using Microsoft.ML;
        global using Microsoft.ML.Data;
        global using UncleVal;
        """
    );

    private readonly MLContext ml = new(seed: 1);
    private readonly string firstFolder = Environment.CurrentDirectory;
    private TempFolder folder;
    private MockTapService tap;
    private IDataView curves;
    private UncleCalibrateTransformer model;

    [OneTimeSetUp]
    public void SimulateAndTrain()
    {
        folder = new TempFolder();
        Environment.CurrentDirectory = folder.Path;
        ml.Data.SimulateSurvey(
            "survey",
            new SimulationOptions
            {
                Objects = 150,
                Epochs = 20,
                VariableFraction = 0.1,
            }
        );
        curves = ml.Data.LoadLightCurves("survey");
        model = ml.Transforms.UncleCalibrate().Fit(curves);
        ml.Model.ExportOnnx(model, "model.onnx");

        // One row with every key answers each query of a cone.
        string row = MockTapService.Table(
            ["objectId", "visit", "visitId", "detector"],
            [
                [1, 100, 100, 4],
            ]
        );
        tap = new MockTapService { Result = _ => new MockReply(200, row) };
    }

    [OneTimeTearDown]
    public void CleanUp()
    {
        Environment.CurrentDirectory = firstFolder;
        tap?.Dispose();
        folder.Dispose();
    }

    /// <summary>An entry point is a public static method: each extension of MLContext, and each factory.</summary>
    [Test]
    public void EveryEntryPointHasAnExampleThatCallsIt()
    {
        MethodInfo[] entryPoints =
        [
            .. Libraries
                .SelectMany(name => Assembly.Load(name).GetExportedTypes())
                .SelectMany(type =>
                    type.GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly)
                )
                .Where(method => !method.IsSpecialName),
        ];
        Assert.That(entryPoints.Select(method => method.Name), Does.Contain("UncleCalibrate").And.Contain("Cone"));
        Assert.That(
            string.Join(
                ", ",
                entryPoints.Where(method => !HasExample(method)).Select(method => method.Name).Distinct()
            ),
            Is.Empty,
            "Write src/Examples/NAME.xml, and end the doc comment of each overload with "
                + """<include file="../Examples/NAME.xml" path="example"/>."""
        );
    }

    [TestCaseSource(nameof(Examples))]
    public void TheExampleRuns(string code)
    {
        string output = Run(code);
        TestContext.Out.Write(output);
        Assert.That(output.Trim(), Is.Not.Empty.And.Not.Contain("NaN").And.Not.StartWith("0 "));
    }

    [Test]
    public void AWrongExampleFails()
    {
        Assert.That(
            () => Run("ml.Data.LoadLightCurve(\"survey\");"),
            Throws.InvalidOperationException.With.Message.Contains("CS1061")
        );
        Assert.That(() => Run("ml.Data.LoadLightCurves(\"nowhere\");"), Throws.TypeOf<UncleValException>());
    }

    /// <summary>The files, and any example that is written in a doc comment itself.</summary>
    private static IEnumerable<TestCaseData> Examples()
    {
        var files = Directory
            .GetFiles(Repository.PathOf("src/Examples"), "*.xml")
            .Order()
            .Select(path => (Name: Path.GetFileNameWithoutExtension(path), Code: Code(XDocument.Load(path))));
        var comments = Members.Select(member => (Name: member.Attribute("name")!.Value, Code: Code(member)));
        return files
            .Concat(comments)
            .Where(example => example.Code != "")
            .DistinctBy(example => string.Concat(example.Code.Where(letter => !char.IsWhiteSpace(letter))))
            .Select(example => new TestCaseData(example.Code).SetArgDisplayNames(example.Name));
    }

    private static string Code(XContainer documentation) =>
        string.Concat(documentation.Descendants("example").Elements("code").Select(code => code.Value));

    private static bool HasExample(MethodInfo method)
    {
        string id = $"M:{method.DeclaringType!.FullName}.{method.Name}";
        XElement[] overloads = [.. Members.Where(member => member.Attribute("name")!.Value.Split('(', '`')[0] == id)];
        return overloads.Length > 0
            && overloads.All(member => Code(member).Contains($".{method.Name}(", StringComparison.Ordinal));
    }

    private static MethodInfo Compile(string code)
    {
        SyntaxTree example = CSharpSyntaxTree.ParseText(
            $$"""
            #nullable enable
            public static class Example
            {
                public static void Run(MLContext ml, IDataView curves, UncleCalibrateTransformer model, string service)
                {
                    {{code}}
                }
            }
            """
        );
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary);
        using var image = new MemoryStream();
        EmitResult result = CSharpCompilation
            .Create("Example", [Imports, example], CodeBlockTests.References, options)
            .Emit(image);
        if (!result.Success)
            throw new InvalidOperationException(string.Join('\n', result.Diagnostics));
        return Assembly.Load(image.ToArray()).GetType("Example")!.GetMethod("Run")!;
    }

    private string Run(string code)
    {
        MethodInfo example = Compile(code);
        TextWriter console = Console.Out;
        using var output = new StringWriter();
        Console.SetOut(output);
        try
        {
            example.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [ml, curves, model, tap.Address], null);
            return output.ToString();
        }
        finally
        {
            Console.SetOut(console);
        }
    }
}
