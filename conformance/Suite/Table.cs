namespace LobDriver.Conformance;

/// <summary>A table with the columns <c>id</c>, <c>name</c> and a LOB, spelled as SQL needs them.</summary>
public sealed record Table(string Name, string Body = "body")
{
    /// <summary>The table that every scenario starts with.</summary>
    internal static Table Files { get; } = new("files");
}
