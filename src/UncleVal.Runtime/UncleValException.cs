namespace UncleVal;

/// <summary>
/// Input that UncleVal cannot use: a missing or damaged file, a missing column, too little data. The message names
/// the file or column, the cause and the remedy, and is fit to show to a user. Invalid options raise
/// <see cref="ArgumentException"/> instead.
/// </summary>
public sealed class UncleValException : Exception
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">What is wrong, and what to do about it.</param>
    /// <param name="innerException">The underlying failure, if there was one.</param>
    public UncleValException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}
