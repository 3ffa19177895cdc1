namespace UncleVal.Statistics;

internal sealed class Counter : IMergeable<Counter>
{
    public long Value { get; set; }

    public void Merge(Counter other) => Value += other.Value;

    public void Write(BinaryWriter writer) => writer.Write7BitEncodedInt64(Value);

    public void Merge(BinaryReader reader) => Value += reader.Read7BitEncodedInt64();
}
