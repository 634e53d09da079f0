namespace LobDriver.Ogre;

/// <summary>What can be compared with what.</summary>
internal enum ValueKind
{
    Number,
    Text,
    Date,
    Boolean,
    Blob,
    Clob,

    /// <summary>A column without a type, whose values may be of any.</summary>
    Any,

    /// <summary>A type that compares only with itself.</summary>
    Other,
}
