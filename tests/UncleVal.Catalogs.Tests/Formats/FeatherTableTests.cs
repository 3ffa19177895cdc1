using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace UncleVal.Catalogs.Tests.Formats;

public sealed class FeatherTableTests
{
    [Test]
    public void EveryTypeReadsBack(
        [Values] bool asStream,
        [Values(null, CompressionCodecType.Lz4Frame, CompressionCodecType.Zstd)] CompressionCodecType? codec
    )
    {
        Cells cells = Cells.Parse(Write(asStream, codec));
        Assert.That(
            cells.Names,
            Is.EqualTo(new[] { "id", "detector", "hash", "seeing", "bad", "band", "time", "lc.flux" })
        );
        object?[][] rows =
        [
            [
                611000000000000001L,
                8,
                "18446744073709551615",
                0.5,
                true,
                "r",
                "2024-11-09T06:30:00.25",
                new object?[] { 1.5, null },
            ],
            [null, 0, "1", null, null, "g", null, null],
        ];
        Assert.That(
            Enumerable.Range(0, 4).Select(row => cells.Values.Select(column => column[row])),
            Is.EqualTo(rows.Concat(rows))
        );
    }

    /// <summary>Polars wrote this file, with LZ4: it has large lists, a categorical and a list of structs.</summary>
    [Test]
    public void AnotherLibrarysFileReadsBack()
    {
        Cells cells = Cells.Read(Repository.PathOf("tests/UncleVal.Catalogs.Tests/Formats/polars.feather"));
        Assert.That(
            cells.Names,
            Is.EqualTo(new[] { "visitId", "band", "note", "seeing", "good", "lc.flux", "lc.flag" })
        );
        Assert.That(
            cells.Values,
            Is.EqualTo(
                new object?[][]
                {
                    [611000000000000001L, 2L],
                    ["r", "g"],
                    ["longer than twelve bytes é", null],
                    [0.75, null],
                    [true, false],
                    [new[] { 1.5, 2.5 }, new[] { 3.5 }],
                    [new[] { true, false }, new[] { true }],
                }
            )
        );
    }

    [Test]
    public void ATruncatedFileIsRefused([Values] bool asStream) =>
        Assert.That(Cells.Refusal(Write(asStream, null)[..^40]), Does.Contain("truncated"));

    [Test]
    public void DamagedFilesAreReadOrRefused([Values] bool asStream) =>
        Mutations.AreReadOrRefused(Write(asStream, CompressionCodecType.Lz4Frame));

    private static byte[] Write(bool asStream, CompressionCodecType? codec)
    {
        var lists = new ListArray.Builder(DoubleType.Default).Append();
        ((DoubleArray.Builder)lists.ValueBuilder).Append(1.5).AppendNull();
        ListArray flux = lists.AppendNull().Build();
        var bands = new DictionaryArray(
            new DictionaryType(Int8Type.Default, StringType.Default, ordered: false),
            new Int8Array.Builder().Append(1).Append(0).Build(),
            new StringArray.Builder().Append("g").Append("r").Build()
        );
        using RecordBatch batch = new RecordBatch.Builder()
            .Append("id", true, new Int64Array.Builder().Append(611000000000000001).AppendNull().Build())
            .Append("detector", true, new UInt8Array.Builder().Append(8).Append(0).Build())
            .Append("hash", true, new UInt64Array.Builder().Append(ulong.MaxValue).Append(1).Build())
            .Append("seeing", true, new FloatArray.Builder().Append(0.5f).AppendNull().Build())
            .Append("bad", true, new BooleanArray.Builder().Append(true).AppendNull().Build())
            .Append("band", true, bands)
            .Append(
                "time",
                true,
                new TimestampArray.Builder()
                    .Append(new DateTimeOffset(2024, 11, 9, 6, 30, 0, 250, default))
                    .AppendNull()
                    .Build()
            )
            .Append("blob", true, new BinaryArray.Builder().Append(1).Append(2).Build())
            .Append(
                "lc",
                true,
                new StructArray(
                    new StructType([new Field("flux", flux.Data.DataType, true)]),
                    2,
                    [flux],
                    ArrowBuffer.Empty
                )
            )
            .Build();

        using var file = new MemoryStream();
        var options = new IpcOptions
        {
            CompressionCodec = codec,
            CompressionCodecFactory = new CompressionCodecFactory(),
        };
        using ArrowStreamWriter writer = asStream
            ? new(file, batch.Schema, true, options)
            : new ArrowFileWriter(file, batch.Schema, true, options);
        writer.WriteRecordBatch(batch);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return file.ToArray();
    }
}
