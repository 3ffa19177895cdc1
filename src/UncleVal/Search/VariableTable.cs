using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;
using UncleVal.Search;
using UncleVal.Vetting;

namespace UncleVal;

/// <summary>
/// A row for each object of a catalog, the most significant first and the untested last. It is also a data view, whose
/// columns are named as the properties of <see cref="ObjectVariability"/>. There the id keeps the catalog's own type,
/// and Evidence is text.
/// </summary>
public sealed class VariableTable : IDataView
{
    private readonly Lazy<IDataView> view;

    internal VariableTable(
        ObjectVariability[] objects,
        double falseDiscoveryRate,
        SearchInput input,
        ITransformer model
    )
    {
        Objects = objects;
        FalseDiscoveryRate = falseDiscoveryRate;
        Input = input;
        Model = model;
        Tested = objects.Count(row => row.IsTested);
        Found = objects.Count(row => row.IsVariable);
        view = new Lazy<IDataView>(() => VariableColumns.Of(Objects).View(Objects));
    }

    /// <summary>The rows.</summary>
    public IReadOnlyList<ObjectVariability> Objects { get; }

    /// <summary>The number of objects that had enough measurements to be tested. They are the first rows.</summary>
    public int Tested { get; }

    /// <summary>The number of objects that are listed as variable. They are the very first.</summary>
    public int Found { get; }

    /// <summary>The number of those that show a sign of an artefact. The others are the clean list.</summary>
    public int Suspects => Objects.Take(Found).Count(row => row.IsSuspect);

    /// <summary>The radii and limits of those signs, as they were learned from this catalog, in words.</summary>
    public IReadOnlyList<string> SuspectRules { get; internal init; } = [];

    /// <summary>How many constant stars are expected to reach the p-value of the last of those.</summary>
    public double ExpectedFalse => Found == 0 ? 0 : Found * Objects[Found - 1].QValue;

    /// <summary>The rate at which they were listed.</summary>
    public double FalseDiscoveryRate { get; }

    /// <summary>Which noise was learned from the catalog, and which was assumed or left free, in words.</summary>
    public string Noise { get; internal init; } = "";

    /// <summary>
    /// The detrending or calibration that was used, if any, followed by a <see cref="FindVariablesTransformer"/> with
    /// the null distributions. Save it, and any object is as significant alone as it is in this table.
    /// </summary>
    public ITransformer Model { get; }

    /// <inheritdoc/>
    public DataViewSchema Schema => view.Value.Schema;

    bool IDataView.CanShuffle => view.Value.CanShuffle;

    /// <summary>The light curves that were searched, as the model left them.</summary>
    internal SearchInput Input { get; }

    /// <summary>Where all the objects lie.</summary>
    internal SkyCensus Census { get; init; } = new([], joinRadiusArcsec: 0);

    /// <summary>Writes the table. The file appears only when it is complete.</summary>
    /// <param name="path">A name that ends in one of <see cref="ResultFormats.Extensions"/>.</param>
    /// <param name="overwrite">Whether to replace an existing file.</param>
    /// <exception cref="ArgumentException">The name has another ending.</exception>
    /// <exception cref="UncleValException">The file exists, or cannot be written.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "Released programs call it with these parameters.")]
    public void Save(string path, bool overwrite = false) => Save(path, overwrite, provenance: null);

    /// <summary>Writes the table as <see cref="Save(string, bool)"/> does, along with how it was made.</summary>
    public void Save(string path, bool overwrite, ResultProvenance? provenance)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        VariableColumns.Of(Objects).Save(Objects, path, overwrite, provenance);
    }

    /// <summary>The findings in a few sentences, of which the first is the headline.</summary>
    public IReadOnlyList<string> Describe() => [.. SearchFindings.Of(this)];

    long? IDataView.GetRowCount() => Objects.Count;

    DataViewRowCursor IDataView.GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand) =>
        view.Value.GetRowCursor(columnsNeeded, rand);

    DataViewRowCursor[] IDataView.GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded,
        int n,
        Random? rand
    ) => view.Value.GetRowCursorSet(columnsNeeded, n, rand);
}
