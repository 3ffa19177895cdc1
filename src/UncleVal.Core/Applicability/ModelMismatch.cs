namespace UncleVal;

/// <summary>One way in which a catalog is unlike the data that a model was trained on.</summary>
public sealed class ModelMismatch
{
    internal ModelMismatch(string feature, string message)
    {
        Feature = feature;
        Message = message;
    }

    /// <summary>What differs: "Survey", "Camera", or a column such as <see cref="LightCurveColumns.Seeing"/>.</summary>
    public string Feature { get; }

    /// <summary>The catalog's values, those of training, and the likely cause, in sentences.</summary>
    public string Message { get; }

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;
}
