namespace UncleVal;

/// <summary>Options of <c>ml.Model.LoadOnnxErrorModel</c>.</summary>
public sealed record OnnxModelOptions
{
    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>
    /// The image that the model is for, where the file does not tell. Null takes the "img" of a survey_config.json
    /// beside the file, or else the direct image.
    /// </summary>
    public ImageKind? Image { get; set; }

    /// <summary>
    /// The names of the input's columns, such as "x" and "err", in place of the file's "input_names" metadata.
    /// </summary>
    public IReadOnlyList<string>? InputNames { get; set; }

    /// <summary>
    /// Whether values typical of Rubin's Data Preview 1 stand in for missing ones, in a model that UncleVal did not
    /// export. If not, u is NaN for a measurement that lacks an input.
    /// </summary>
    public bool FillMissingValues { get; set; } = true;
}
