namespace LobDriver.ProviderTests;

public sealed class RefTextTests
{
    [Fact]
    public void TryParseGivesFalseForANewerVersion()
    {
        string text = File.ReadAllText(FormatFixture.PathOf("ref-v1.json"));
        string newer = text.Replace("\"ref\":1", "\"ref\":2", StringComparison.Ordinal);
        Assert.True(Ref.TryParse(text, out _));
        Assert.False(Ref.TryParse(newer, out Ref? result));
        Assert.Null(result);
        Assert.Equal(LobErrorCode.UnsupportedVersion, Assert.Throws<LobDriverException>(() => Ref.Parse(newer)).Code);
    }
}
