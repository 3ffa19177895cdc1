using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>The field ids and enumeration values of parquet.thrift that splicing needs.</summary>
internal static class ParquetFormat
{
    public const int Required = 0,
        Optional = 1,
        Repeated = 2;
    public const int PlainEncoding = 0,
        RleEncoding = 3,
        Uncompressed = 0,
        DataPage = 0;

    /// <summary>The converted type of a list, and also its member of the union of logical types.</summary>
    public const int ListAnnotation = 3;

    /// <summary>The member of the union of column orders that means the type's natural order.</summary>
    public const int NaturalOrder = 1;

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public static int PhysicalType(ValueKind kind) =>
        kind switch
        {
            ValueKind.Flag => 0,
            ValueKind.Float32 => 4,
            _ => 5,
        };

    public static class FileMetaData
    {
        public const int Schema = 2,
            RowCount = 3,
            RowGroups = 4,
            KeyValues = 5,
            ColumnOrders = 7,
            EncryptionAlgorithm = 8;
    }

    public static class SchemaElement
    {
        public const int Type = 1,
            Repetition = 3,
            Name = 4,
            ChildCount = 5,
            ConvertedType = 6,
            LogicalType = 10;
    }

    public static class KeyValue
    {
        public const int Key = 1,
            Value = 2;
    }

    public static class RowGroup
    {
        public const int Columns = 1,
            TotalByteSize = 2,
            RowCount = 3,
            SortingColumns = 4,
            TotalCompressedSize = 6;
    }

    public static class SortingColumn
    {
        public const int ColumnIndex = 1;
    }

    public static class ColumnChunk
    {
        public const int FilePath = 1,
            FileOffset = 2,
            MetaData = 3,
            OffsetIndexOffset = 4,
            OffsetIndexLength = 5;
    }

    public static class ColumnMetaData
    {
        public const int Type = 1,
            Encodings = 2,
            Path = 3,
            Codec = 4,
            ValueCount = 5;
        public const int UncompressedSize = 6,
            CompressedSize = 7,
            DataPageOffset = 9,
            Statistics = 12;
    }

    public static class ColumnStatistics
    {
        public const int LegacyMax = 1,
            LegacyMin = 2,
            NullCount = 3,
            Max = 5,
            Min = 6;
    }

    public static class PageHeader
    {
        public const int Type = 1,
            UncompressedSize = 2,
            CompressedSize = 3,
            Checksum = 4,
            DataPageHeader = 5;
    }

    public static class DataPageHeader
    {
        public const int ValueCount = 1,
            Encoding = 2,
            DefinitionEncoding = 3,
            RepetitionEncoding = 4;
    }

    public static class OffsetIndex
    {
        public const int PageLocations = 1;
    }

    public static class PageLocation
    {
        public const int Offset = 1,
            Size = 2,
            FirstRow = 3;
    }
}
