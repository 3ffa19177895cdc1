using System.Text.Json;
using System.Text.Json.Serialization;
using UncleVal.ModelFiles;
using UncleVal.Recipe;
using UncleVal.Visits;
using static UncleVal.ModelFiles.StoredVisits;

namespace UncleVal.Detrending;

/// <summary>A detrending as parts of a stage. docs/stored-formats.md has the layout.</summary>
internal static partial class StoredDetrend
{
    private const string TrendsName = "trends.bin";
    private const string SummaryName = "summary.json";

    /// <summary>
    /// The error model by which measurements are weighed is stored as a stage within the stage, under this prefix.
    /// </summary>
    private const string WeightingPrefix = "weighting.";

    public static StageFile With(StageFile file, FlagAwareModel model, DetrendSummary summary)
    {
        Trends trends = model.Inner.Trends;
        file.With(model.Inner.Errors);
        new StageFile(file.Kind).With(trends.Weighting).Write((name, bytes) => file[WeightingPrefix + name] = bytes);
        file[SummaryName] = JsonSerializer.SerializeToUtf8Bytes(summary, SummaryJson.Default.DetrendSummary);
        return file.WithBinary(TrendsName, writer => Write(writer, trends, model.Flags));
    }

    public static DetrendSummary SummaryIn(StageFile file) =>
        file.Get(SummaryName, json =>
            json.Deserialize(SummaryJson.Default.DetrendSummary) ?? throw new JsonException()
        );

    public static FlagAwareModel ModelIn(StageFile file)
    {
        var weighting = StageFile.Read(name => file.Has(WeightingPrefix + name) ? file[WeightingPrefix + name] : null);
        return file.GetBinary(TrendsName, reader =>
        {
            string[] flags = reader.ReadList(reader.ReadString);
            return new FlagAwareModel(
                new DetrendModel(ReadTrends(reader, weighting.GetErrors()), file.GetErrors()),
                flags
            );
        });
    }

    private static void Write(BinaryWriter writer, Trends trends, IReadOnlyList<string> flags)
    {
        writer.WriteList<string>([.. flags], writer.Write);
        writer.Write(trends.Basis is not null);
        if (trends.Basis is { } basis)
        {
            writer.Write(basis.Index);
            foreach (BandScale band in basis.Bands)
            {
                writer.Write(band.Error);
                writer.Write(band.Flux);
                writer.Write(band.Color);
            }
            writer.Write(trends.Terms);
        }
        writer.WriteList<ulong>(trends.Members, writer.Write);
        writer.WriteList<CurveResponse>([.. trends.Responses], response =>
        {
            writer.Write(response.Regressor.Name);
            writer.WriteList<float>(response.Regressor.Trend, writer.Write);
            writer.WriteList<SlopePrior>(response.Priors, prior => writer.WriteList<float>(prior.Shares, writer.Write));
        });
    }

    private static Trends ReadTrends(BinaryReader reader, FittedErrors weighting)
    {
        var trends = new Trends(weighting);
        if (reader.ReadBoolean())
        {
            VisitIndex index = reader.ReadVisitIndex();
            BandScale[] bands = Array.ConvertAll(index.Bands, _ => new BandScale(
                reader.ReadSingle(),
                reader.ReadSingle(),
                reader.ReadSingle()
            ));
            VisitTerms terms = reader.ReadVisitTerms(index, TrendBasis.TermCount);
            Require(terms.Covariances.Length == index.SlotCount * terms.TriangleSize);
            trends = trends with { Basis = new TrendBasis(index, bands), Terms = terms };
        }

        int visits = trends.Basis?.Index.Visits.Length ?? 0;
        CurveResponse ReadResponse()
        {
            var regressor = new Regressor(reader.ReadString(), reader.ReadList(reader.ReadSingle));
            SlopePrior[] priors = reader.ReadList(() => new SlopePrior(reader.ReadList(reader.ReadSingle)));
            Require(regressor.Trend.Length == 0 || regressor.Trend.Length == 2 * visits);
            Require(
                priors.Length == CurveResponse.ClassCount
                    && priors.All(prior => prior.Shares.Length == SlopePrior.Spreads.Length)
            );
            return new CurveResponse(regressor, priors);
        }
        return trends with { Members = reader.ReadList(reader.ReadUInt64), Responses = reader.ReadList(ReadResponse) };
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true
    )]
    [JsonSerializable(typeof(DetrendSummary))]
    private sealed partial class SummaryJson : JsonSerializerContext;
}
