using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace UncleVal.Docs.Tests;

public sealed class LinkTests
{
    [TestCaseSource(typeof(Page), nameof(Page.All))]
    public void EveryRelativeLinkResolves(Page page) => Assert.That(Broken(page), Is.Empty);

    [Test]
    public void AMissingFileOrHeadingIsFound()
    {
        var page = new Page(
            "docs/page.md",
            "# A title\n\n[a](#a-title) [b](#other) [c](../LICENSE) ![d](none.svg) [e](scoring.md#none)"
        );
        Assert.That(Broken(page), Is.EqualTo(["#other", "none.svg", "scoring.md#none"]));
    }

    private static List<string> Broken(Page page) =>
        [
            .. page
                .Document.Descendants<LinkInline>()
                .Select(link => link.Url ?? "")
                .Where(url => !url.Contains(':') && !Resolves(page, url)),
        ];

    private static bool Resolves(Page page, string url)
    {
        string[] parts = Uri.UnescapeDataString(url).Split('#');
        string path = Repository.PathOf(Path.Combine(Path.GetDirectoryName(page.Name)!, parts[0]));
        if (!Path.Exists(path))
            return false;
        return parts is not [string file, string heading]
            || (file == "" ? page : Page.Read(path))
                .Document.Descendants<HeadingBlock>()
                .Any(block => block.GetAttributes().Id == heading);
    }
}
