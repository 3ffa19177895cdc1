using UncleVal.Storage;

namespace UncleVal.Drawing;

/// <summary>Writes figures as the files of a folder.</summary>
internal static class FigureFolder
{
    /// <summary>Returns the files' paths. If any is taken and may not be replaced, none is written.</summary>
    public static string[] Save(IReadOnlyList<Figure> figures, string directory, FigureFormat format, bool overwrite)
    {
        ArgumentException.ThrowIfNullOrEmpty(directory);
        if (!Enum.IsDefined(format))
            throw new ArgumentException("Figures are saved as SVG or PNG.", nameof(format));

        string extension = format == FigureFormat.Svg ? ".svg" : ".png";
        string[] paths = [.. figures.Select(figure => Path.Join(directory, figure.Name + extension))];
        foreach (string path in paths)
            AtomicFile.RequireFree(path, overwrite);
        foreach ((Figure figure, string path) in figures.Zip(paths))
            figure.Save(path, format, overwrite);
        return paths;
    }
}
