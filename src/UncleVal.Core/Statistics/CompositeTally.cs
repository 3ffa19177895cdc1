namespace UncleVal.Statistics;

/// <summary>
/// A running summary that is no more than its parts, each of which it declares once with <see cref="Part"/>.
/// </summary>
internal abstract class CompositeTally : IMergeable<CompositeTally>
{
    private readonly List<IPart> parts = [];

    private interface IPart : IMergeable<IPart>;

    public void Merge(CompositeTally other)
    {
        for (int i = 0; i < parts.Count; i++)
            parts[i].Merge(other.parts[i]);
    }

    public void Write(BinaryWriter writer) => parts.ForEach(part => part.Write(writer));

    public void Merge(BinaryReader reader) => parts.ForEach(part => part.Merge(reader));

    protected T Part<T>(T tally)
        where T : IMergeable<T>
    {
        parts.Add(new Typed<T>(tally));
        return tally;
    }

    private sealed record Typed<T>(T Tally) : IPart
        where T : IMergeable<T>
    {
        public void Merge(IPart other) => Tally.Merge(((Typed<T>)other).Tally);

        public void Write(BinaryWriter writer) => Tally.Write(writer);

        public void Merge(BinaryReader reader) => Tally.Merge(reader);
    }
}
