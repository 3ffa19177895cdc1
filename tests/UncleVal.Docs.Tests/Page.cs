using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Syntax;

namespace UncleVal.Docs.Tests;

/// <summary>A Markdown file of the manual, parsed as GitHub does.</summary>
public sealed class Page(string name, string text)
{
    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .UsePreciseSourceLocation()
        .Build();

    /// <summary>The path from the top of the checkout.</summary>
    public string Name => name;

    public MarkdownDocument Document { get; } = Markdown.Parse(text, Pipeline);

    public static IEnumerable<Page> All() =>
        new[] { ".", "docs", "samples" }
            .SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.md"))
            .Order()
            .Select(Read);

    public static Page Read(string path) => new(Path.GetRelativePath(Repository.Root, path), File.ReadAllText(path));

    public IEnumerable<FencedCodeBlock> Blocks(params string[] languages) =>
        Document.Descendants<FencedCodeBlock>().Where(block => languages.Contains(block.Info));

    public override string ToString() => Name;
}
