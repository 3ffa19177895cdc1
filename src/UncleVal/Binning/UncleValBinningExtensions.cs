using Microsoft.ML.Data;
using UncleVal;
using UncleVal.MLNetInternals;
using UncleVal.Results;
using UncleVal.Rows;
using UncleVal.Splits;
using static UncleVal.LightCurveColumns;

namespace Microsoft.ML;

/// <summary>Means of light curves over nights, months or years.</summary>
public static class UncleValBinningExtensions
{
    /// <summary>
    /// Adds robust means of the detrended fluxes, with errors that hold the noise of every timescale.
    /// </summary>
    /// <param name="catalog"><c>ml.Transforms</c>.</param>
    /// <param name="days">The length of a bin. With 1, a bin is one night at the observatory.</param>
    /// <param name="detrending">How to detrend curves that are not detrended yet, or null for the defaults.</param>
    /// <exception cref="ArgumentException">The length is not positive, or an option is out of range.</exception>
    /// <include file="../Examples/BinLightCurves.xml" path="example"/>
    public static BinLightCurvesEstimator BinLightCurves(
        this TransformsCatalog catalog,
        double days = 1,
        DetrendOptions? detrending = null
    ) => new(MLNetHost.Of(catalog), days, detrending ?? new DetrendOptions());

    /// <summary>
    /// Writes a table with a row for each bin, as the rows are read, and returns the number of its rows.
    /// </summary>
    /// <param name="catalog"><c>ml.Data</c>.</param>
    /// <param name="binned">Light curves with the columns that <see cref="BinLightCurves"/> adds.</param>
    /// <param name="path">The file, whose extension is one of <see cref="ResultFormats.Extensions"/>.</param>
    /// <param name="overwrite">Whether to replace a file of that name.</param>
    /// <param name="provenance">How the table was made, for the formats that can say.</param>
    /// <param name="cancellationToken">Stops the work and leaves nothing behind.</param>
    /// <exception cref="UncleValException">A column is missing, or the file exists or cannot be written.</exception>
    /// <include file="../Examples/BinLightCurves.xml" path="example"/>
    public static long SaveBins(
        this DataOperationsCatalog catalog,
        IDataView binned,
        string path,
        bool overwrite = false,
        ResultProvenance? provenance = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(binned);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        DataViewSchema.Column id = binned.Schema.Label(ObjectId);
        DataViewSchema.Column band = binned.Schema.Label(Band);
        DataViewSchema.Column[] vectors =
        [
            .. new[] { BinnedMjd, BinnedFlux, BinnedFluxErr, BinnedMeasurements }.Select(binned.Schema.Curve),
        ];
        long count = 0;

        IEnumerable<Row> Rows()
        {
            using DataViewRowCursor cursor = binned.GetRowCursor([id, band, .. vectors]);
            Func<ObjectKey> readId = LabelReaders.ObjectId(cursor, id);
            Func<string> readBand = LabelReaders.Band(cursor, band);
            NumberReader<double>[] readers = Array.ConvertAll(vectors, column =>
                NumberReader<double>.Create(cursor, column)
            );
            while (cursor.MoveNext())
            {
                cancellationToken.ThrowIfCancellationRequested();
                double[][] values = Array.ConvertAll(readers, reader => reader.Read().ToArray());
                (ObjectKey key, string name) = (readId(), readBand());
                for (int i = 0; i < values[0].Length; i++, count++)
                {
                    yield return new Row(
                        key,
                        name,
                        values[0][i],
                        (float)values[1][i],
                        (float)values[2][i],
                        (int)values[3][i]
                    );
                }
            }
        }

        new ResultTable<Row>("bins", "Robust means of detrended light curves")
            .Id(id.Type is TextDataViewType, row => row.Id)
            .Text("band", "instr.bandpass", "The band", row => row.Band)
            .Number("mjd", "d", "time.epoch", "Weighted mean time, as a Modified Julian Date", row => row.Mjd)
            .Number("flux", "nJy", "phot.flux.density", "Robust mean of the detrended fluxes", row => row.Flux)
            .Number("fluxErr", "nJy", "stat.error;phot.flux.density", "Holds white, night and season noise", row =>
                row.Error
            )
            .Count("measurements", "The measurements in the bin", row => row.Count)
            .Save(Rows(), path, overwrite, provenance);
        return count;
    }

    private readonly record struct Row(ObjectKey Id, string Band, double Mjd, float Flux, float Error, int Count);
}
