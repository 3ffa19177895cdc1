namespace UncleVal;

/// <summary>The file format of a report's figures.</summary>
public enum FigureFormat
{
    /// <summary>Vector graphics, with text that can be edited. It needs no fonts on this machine.</summary>
    Svg,

    /// <summary>Images 2,000 pixels wide. It needs a font on this machine.</summary>
    Png,
}
