using System.Reflection;

namespace UncleVal.Models;

/// <summary>Ties an enum member to its class, so that the enum is the one list of models or losses.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class ImplementedByAttribute(Type type, params object[] arguments) : Attribute
{
    public Type Type => type;

    /// <summary>What the class's constructor is given.</summary>
    public object[] Arguments => arguments;

    public static T Create<T>(Enum member)
    {
        ImplementedByAttribute link = member
            .GetType()
            .GetField(member.ToString())
            ?.GetCustomAttribute<ImplementedByAttribute>()
            ?? throw new ArgumentException($"{member} is not a {member.GetType().Name}.");
        return (T)Activator.CreateInstance(link.Type, link.Arguments)!;
    }
}
