namespace UncleVal;

/// <summary>
/// A share of a catalog's objects, chosen by a hash of the object's id. All bands of an object are in one split.
/// </summary>
public enum DataSplit
{
    /// <summary>The objects that a model is fitted to.</summary>
    Train,

    /// <summary>The objects that decide when training stops.</summary>
    Validation,

    /// <summary>The objects that training never sees.</summary>
    Test,

    /// <summary>Every object.</summary>
    All,
}
