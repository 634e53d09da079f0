using System.Reflection;

namespace LobDriver.Objects;

/// <summary>A property, and the columns that it stands for.</summary>
/// <param name="Property">The property.</param>
/// <param name="Columns">Their 0-based places in the class's select list. Only a Ref can have several.</param>
/// <param name="Target">For a Ref, the class, table and key columns that it points to.</param>
internal sealed record Member(PropertyInfo Property, int[] Columns, (Type Class, SqlName Table, IReadOnlyList<string> Key)? Target)
{
    public bool IsLob => Property.PropertyType == typeof(Blob) || Property.PropertyType == typeof(Clob);

    public string Name => $"{Property.DeclaringType!.Name}.{Property.Name}";

    /// <summary>Whether a value is what a property has before anything is assigned to it.</summary>
    public static bool IsUnset(object? value) => value is null || (value.GetType().IsValueType && value.Equals(Activator.CreateInstance(value.GetType())));

    public object? Get(PersistentObject owner) => Property.GetValue(owner, BindingFlags.DoNotWrapExceptions, null, null, null);

    // An array or a BitArray is copied, so that a change inside it shows.
    public void Set(PersistentObject owner, object? value) => Property.SetValue(owner, (value as ICloneable)?.Clone() ?? value, BindingFlags.DoNotWrapExceptions, null, null, null);
}
