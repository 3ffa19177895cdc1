using UncleVal.LightCurves.Measurements;

namespace UncleVal.Writing.Columns;

/// <summary>A model applied to one set of columns that holds measurements. Most catalogs have one such set.</summary>
/// <param name="Model">The model.</param>
/// <param name="Index">The channel's place among those of the model's catalog.</param>
/// <param name="Columns">The columns that the model adds beside the channel's.</param>
internal sealed record ScoredChannel(ScoringModel Model, int Index, NewColumns Columns)
{
    public Catalog Catalog => Model.Catalog.Channels[Index];
}
