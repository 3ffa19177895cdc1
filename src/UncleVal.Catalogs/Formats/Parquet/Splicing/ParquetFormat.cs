using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>The field ids and enumeration values of parquet.thrift that splicing needs.</summary>
internal static class ParquetFormat
{
    public const int Required = 0;
    public const int Optional = 1;
    public const int Repeated = 2;
    public const int PlainEncoding = 0;
    public const int RleEncoding = 3;
    public const int Uncompressed = 0;
    public const int DataPage = 0;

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
        public const int Schema = 2;
        public const int RowCount = 3;
        public const int RowGroups = 4;
        public const int KeyValues = 5;
        public const int ColumnOrders = 7;
        public const int EncryptionAlgorithm = 8;
    }

    public static class SchemaElement
    {
        public const int Type = 1;
        public const int Repetition = 3;
        public const int Name = 4;
        public const int ChildCount = 5;
        public const int ConvertedType = 6;
        public const int LogicalType = 10;
    }

    public static class KeyValue
    {
        public const int Key = 1;
        public const int Value = 2;
    }

    public static class RowGroup
    {
        public const int Columns = 1;
        public const int TotalByteSize = 2;
        public const int RowCount = 3;
        public const int SortingColumns = 4;
        public const int TotalCompressedSize = 6;
    }

    public static class SortingColumn
    {
        public const int ColumnIndex = 1;
    }

    public static class ColumnChunk
    {
        public const int FilePath = 1;
        public const int FileOffset = 2;
        public const int MetaData = 3;
        public const int OffsetIndexOffset = 4;
        public const int OffsetIndexLength = 5;
    }

    public static class ColumnMetaData
    {
        public const int Type = 1;
        public const int Encodings = 2;
        public const int Path = 3;
        public const int Codec = 4;
        public const int ValueCount = 5;
        public const int UncompressedSize = 6;
        public const int CompressedSize = 7;
        public const int DataPageOffset = 9;
        public const int Statistics = 12;
    }

    public static class ColumnStatistics
    {
        public const int LegacyMax = 1;
        public const int LegacyMin = 2;
        public const int NullCount = 3;
        public const int Max = 5;
        public const int Min = 6;
    }

    public static class PageHeader
    {
        public const int Type = 1;
        public const int UncompressedSize = 2;
        public const int CompressedSize = 3;
        public const int Checksum = 4;
        public const int DataPageHeader = 5;
    }

    public static class DataPageHeader
    {
        public const int ValueCount = 1;
        public const int Encoding = 2;
        public const int DefinitionEncoding = 3;
        public const int RepetitionEncoding = 4;
    }

    public static class OffsetIndex
    {
        public const int PageLocations = 1;
    }

    public static class PageLocation
    {
        public const int Offset = 1;
        public const int Size = 2;
        public const int FirstRow = 3;
    }
}
