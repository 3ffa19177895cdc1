using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Benchmarks.Speed;

internal static class Cursors
{
    /// <summary>Reads a vector column to the end, and disposes of the cursor.</summary>
    public static long CountValues(DataViewRowCursor cursor, string column)
    {
        using (cursor)
        {
            ValueGetter<VBuffer<float>> get = cursor.GetGetter<VBuffer<float>>(cursor.Schema[column]);
            VBuffer<float> values = default;
            long count = 0;
            while (cursor.MoveNext())
            {
                get(ref values);
                count += values.Length;
            }
            return count;
        }
    }
}
