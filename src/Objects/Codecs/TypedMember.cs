using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;

namespace LobDriver.Objects;

/// <summary>A property of a stored class, and its attribute.</summary>
internal sealed class TypedMember
{
    private readonly PropertyInfo _property;

    public TypedMember(Type owner, PropertyInfo property)
    {
        (_property, Name) = (property, $"{owner.Name}.{property.Name}");
        if (!StoredValues.CanHold(property.PropertyType))
        {
            throw new LobDriverException(
                LobErrorCode.TypeMismatch,
                $"{Name} is a {property.PropertyType.Name}, which no attribute can be. Use a Ref for an object or collection and a StoredLob for bytes, or mark it [NotMapped].");
        }

        Attribute = property.GetCustomAttribute<ColumnAttribute>()?.Name ?? property.Name;
        CanBeNull = property.PropertyType.IsValueType
            ? Nullable.GetUnderlyingType(property.PropertyType) is not null
            : new NullabilityInfoContext().Create(property).ReadState != NullabilityState.NotNull;
    }

    public string Name { get; }

    public string Attribute { get; }

    /// <summary>False for a plain value type, and for a reference type that is declared not to be null.</summary>
    public bool CanBeNull { get; }

    public bool CanBeLob => _property.PropertyType.IsAssignableFrom(typeof(StoredLob));

    public object? Get(object owner) => _property.GetValue(owner, BindingFlags.DoNotWrapExceptions, null, null, null);

    public void Set(object owner, object? value) => _property.SetValue(owner, value, BindingFlags.DoNotWrapExceptions, null, null, null);

    public object Read(object stored) => StoredValues.Convert(stored, _property.PropertyType, Attribute);

    /// <summary>Whether the property's value is just what reading the attribute gives, which may be less than the attribute holds.</summary>
    public bool IsReadAs(object stored, object? value)
    {
        try
        {
            return AreIdentical(Read(stored), value);
        }
        catch (LobDriverException misfit) when (misfit.Code == LobErrorCode.TypeMismatch)
        {
            return false;
        }
    }

    // Equals overlooks a scale, a kind, an offset, the sign of a zero and the order of a key's columns, all of which are stored.
    private static bool AreIdentical(object read, object? value) => (read, value) switch
    {
        (decimal left, decimal right) => left == right && left.Scale == right.Scale,
        (double left, double right) => left.Equals(right) && double.IsNegative(left) == double.IsNegative(right),
        (float left, float right) => left.Equals(right) && float.IsNegative(left) == float.IsNegative(right),
        (DateTime left, DateTime right) => left == right && left.Kind == right.Kind,
        (DateTimeOffset left, DateTimeOffset right) => left.EqualsExact(right),
        (Ref, _) => ReferenceEquals(read, value),
        _ => read.Equals(value),
    };
}
