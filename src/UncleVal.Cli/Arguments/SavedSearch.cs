using System.IO.Compression;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Storage;

namespace UncleVal.Cli.Arguments;

/// <summary>
/// The search's null distributions inside the zip of a calibration or a detrending. They are an entry of their own, so
/// that to ML.NET and to every other command the model stays the one stage that it is.
/// </summary>
internal static class SavedSearch
{
    private const string EntryName = "UncleValSearch.zip";

    /// <summary>So many light curves show what constant stars look like, and add only seconds to a long job.</summary>
    private const int MaxCurves = 30_000;

    /// <summary>Null if the catalog has too few quiet stars. Every rank must call it.</summary>
    public static ITransformer? Learn(MLContext ml, ITransformer model, IDataView curves, Cluster? cluster)
    {
        var options = new VariableSearchOptions { FindsPeriods = false, Cluster = cluster };
        IDataView first = model.Transform(ml.Data.TakeRows(curves, MaxCurves));
        return ml.Transforms.FindVariables(options).Fit(first) is { QuietObjects: > 0 } search ? search : null;
    }

    /// <summary>Saves a model with its search, if it has one. The file appears only when it is complete.</summary>
    public static void Save(
        MLContext ml,
        ITransformer model,
        ITransformer? search,
        DataViewSchema schema,
        string path,
        bool overwrite
    )
    {
        using var bytes = new MemoryStream();
        ml.Model.Save(model, schema, bytes);
        if (search is not null)
        {
            using var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true);
            using Stream entry = zip.CreateEntry(EntryName).Open();
            ml.Model.Save(search, inputSchema: null, entry);
        }
        AtomicFile.Write(path, overwrite, bytes.WriteTo);
    }

    /// <summary>A model that was loaded from a file, followed by the search that the file holds, if any.</summary>
    public static ITransformer AppendTo(ITransformer model, MLContext ml, string path)
    {
        if (!ModelFile.IsZip(path))
            return model;
        using ZipArchive zip = ZipFile.OpenRead(path);
        return zip.GetEntry(EntryName) is { } entry
            ? new TransformerChain<ITransformer>(model, ModelFile.LoadZip(ml, path, entry.Open))
            : model;
    }
}
