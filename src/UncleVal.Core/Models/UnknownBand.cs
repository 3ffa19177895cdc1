namespace UncleVal.Models;

/// <summary>The error for a band that a model was not fitted on.</summary>
internal static class UnknownBand
{
    public static UncleValException Error(string band, IEnumerable<string> known) =>
        new(
            $"The band '{band}' was not in the training data, which had {string.Join(", ", known)}. "
                + "Train on data that has it, or leave it out."
        );
}
