using System.Text.Json;
using System.Text.Json.Serialization;
using UncleVal.Fitting;
using UncleVal.ModelFiles;
using UncleVal.Noise;
using UncleVal.Statistics;
using UncleVal.Visits;
using static UncleVal.ModelFiles.StoredVisits;

namespace UncleVal.Detrending;

/// <summary>A detrending as parts of a stage. docs/stored-formats.md has the layout.</summary>
internal static partial class StoredDetrend
{
    private const string TrendsName = "trends.bin";
    private const string TimescalesName = "timescales.bin";
    private const string SummaryName = "summary.json";

    /// <summary>
    /// Format version 2 had two laws. The one by which measurements were weighed is a stage within the stage, under
    /// this prefix.
    /// </summary>
    private const string WeightingPrefix = "weighting.";

    public static StageFile With(StageFile file, FlagAwareModel model, byte[] summary)
    {
        DetrendModel inner = model.Inner;
        file.With(inner.Errors);
        if (inner.SecondLaw is not null)
        {
            StageFile weighting = new StageFile(file.Kind).With(inner.Trends.Weighting);
            weighting.Write((name, bytes) => file[WeightingPrefix + name] = bytes);
        }
        else
        {
            file.Version = 3;
            file.WithBinary(TimescalesName, writer => Write(writer, inner.Timescales, inner.KeepsReportedErrors));
        }
        file[SummaryName] = summary;
        return file.WithBinary(TrendsName, writer => Write(writer, inner.Trends, model.Flags));
    }

    public static byte[] BytesOf(DetrendSummary summary) =>
        JsonSerializer.SerializeToUtf8Bytes(summary, SummaryJson.Default.DetrendSummary);

    /// <summary>The summary, and its bytes, which a model's fingerprint covers.</summary>
    public static (DetrendSummary Summary, byte[] Bytes) SummaryIn(StageFile file) =>
        (
            file.Get(SummaryName, json =>
                json.Deserialize(SummaryJson.Default.DetrendSummary) ?? throw new JsonException()
            ),
            file[SummaryName]
        );

    public static FlagAwareModel ModelIn(StageFile file)
    {
        bool hasTwoLaws = file.Version < 3;
        byte[]? WeightingPart(string name) => file.Has(WeightingPrefix + name) ? file[WeightingPrefix + name] : null;
        FittedErrors weighting = (hasTwoLaws ? StageFile.Read(WeightingPart) : file).GetErrors();
        (string[] flags, Trends trends) = file.GetBinary(TrendsName, reader =>
            (reader.ReadList(reader.ReadString), ReadTrends(reader, weighting))
        );
        DetrendModel model = hasTwoLaws
            ? new DetrendModel(trends, Timescales.None) { SecondLaw = file.GetErrors() }
            : file.GetBinary(TimescalesName, reader => new DetrendModel(trends, ReadTimescales(reader))
            {
                KeepsReportedErrors = reader.ReadBoolean(),
            });
        return new FlagAwareModel(model, flags);
    }

    private static void Write(BinaryWriter writer, Timescales timescales, bool keepsReportedErrors)
    {
        writer.WriteList<PeerNoise>(timescales.Peers, peers =>
        {
            foreach (double value in new[] { peers.White, peers.Night, peers.Season, peers.Own.Mean, peers.Own.Spread })
                writer.Write(value);
        });
        writer.WriteList<string>([.. timescales.Classes.Centres.Keys.Order(StringComparer.Ordinal)], band =>
        {
            writer.Write(band);
            writer.WriteList<float>(timescales.Classes.Centres[band], writer.Write);
        });
        writer.Write(timescales.SeasonDays);
        writer.Write(timescales.Coupling);
        writer.Write(keepsReportedErrors);
    }

    private static Timescales ReadTimescales(BinaryReader reader)
    {
        double Next() =>
            reader.ReadDouble() is var value && double.IsFinite(value) ? value : throw new FormatException();
        PeerNoise[] peers = reader.ReadList(() =>
            new PeerNoise(Next(), Next(), Next(), new Population(Next(), Next()))
        );
        (string Band, float[] Centres)[] bands = reader.ReadList(() =>
            (reader.ReadString(), reader.ReadList(reader.ReadSingle))
        );
        Require(peers.Length > 0 && peers.All(own => own is { White: > 0, Night: >= 0, Season: >= 0 }));
        Require(
            bands.All(band => band.Centres.Length == peers.Length)
                && bands.DistinctBy(band => band.Band).Count() == bands.Length
        );
        var classes = new BrightnessClasses(peers.Length, bands.ToDictionary());
        return new Timescales(classes, peers, SeasonDays: Next(), Coupling: Next());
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
