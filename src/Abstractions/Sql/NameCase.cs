namespace LobDriver.Providers;

/// <summary>How a database treats the letter case of names.</summary>
public enum NameCase
{
    /// <summary>An unquoted name means its upper-case form.</summary>
    Upper,

    /// <summary>An unquoted name means its lower-case form.</summary>
    Lower,

    /// <summary>Case never matters, even in quotes.</summary>
    Insensitive,
}
