using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace UncleVal.Docs.Tests;

/// <summary>Each C# block must compile alone as top-level statements, against the public API.</summary>
public sealed class CodeBlockTests
{
    /// <summary>What a console project imports, and three variables that a block may use or declare again.</summary>
    private static readonly SyntaxTree Surroundings = CSharpSyntaxTree.ParseText(
        """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Microsoft.ML;
        global using UncleVal;
        global using static InScope;

        static class InScope
        {
            public static MLContext ml;
            public static IDataView curves;
            public static ITransformer model;
        }
        """
    );

    internal static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    [TestCaseSource(typeof(Page), nameof(Page.All))]
    public void EveryBlockCompiles(Page page) => Assert.That(Errors(page), Is.Empty);

    [TestCase("ml.Data.LoadLightCurve(\"survey\");", "CS1061")]
    [TestCase("Console.WriteLine(ProductVersion.Text);", "CS0122")]
    public void AWrongOrInternalNameIsFound(string code, string error) =>
        Assert.That(
            Errors(new Page("page.md", $"Text\n\n```csharp\n{code}\n```")),
            Has.One.StartsWith("page.md(4,").And.Contains(error)
        );

    private static List<string> Errors(Page page) =>
        [
            .. from block in page.Blocks("csharp", "cs", "c#")
            let code = CSharpSyntaxTree.ParseText(new string('\n', block.Line + 1) + block.Lines, path: page.Name)
            from diagnostic in CSharpCompilation.Create("Example", [Surroundings, code], References).GetDiagnostics()
            where diagnostic.Severity == DiagnosticSeverity.Error
            select diagnostic.ToString(),
        ];
}
