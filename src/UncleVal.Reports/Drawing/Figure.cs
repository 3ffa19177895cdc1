namespace UncleVal.Drawing;

/// <summary>A grid of panels under one legend.</summary>
/// <param name="Name">The stem of its file's name, and its id in the page.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Caption">What it shows, and what right errors would look like.</param>
/// <param name="Panels">Row by row.</param>
internal sealed record Figure(string Name, string Title, string Caption, IReadOnlyList<Panel> Panels)
{
    public int Columns { get; init; } = Math.Min(Panels.Count, 2);

    /// <summary>In pixels, with the panel's labels.</summary>
    public int PanelHeight { get; init; } = 360;
}
