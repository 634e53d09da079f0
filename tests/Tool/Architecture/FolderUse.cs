namespace LobDriver.ToolTests;

internal sealed record FolderUse(string From, string User, string To, string Used, bool IsPublic)
{
    public override string ToString() => $"{From}/{User} uses {To}/{Used}";
}
