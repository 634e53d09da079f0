namespace LobDriver.Conformance.Runners;

/// <summary>Databases whose encoding is not UTF-8.</summary>
/// <param name="alphabet">Characters that the encoding has, of every width.</param>
public abstract class PostgreSqlEncodingTests<TFixture>(string alphabet) : ConformanceTests<TFixture>
    where TFixture : PostgreSqlFixture, new()
{
    [Behaviour("postgresql.encoding", Standard.LobDriver, "Clobs work by position in a database of another encoding.", On = Target.TextColumns)]
    public Task TextWorks(Scenario s, LobFetchMode mode) => OtherEncoding.Exercise(s, mode, alphabet, text => s.AssertRow(1, text));

    [Behaviour("postgresql.encoding.missing-character", Standard.LobDriver, "A text column refuses a character that the database's encoding lacks; a large object or a chunked column keeps it.", On = Target.TextColumns)]
    public async Task MissingCharacterIsRefused(Scenario s)
    {
        var clob = await s.Holding(alphabet);
        var keeps = s.Storage.ColumnType == "oid" || s.Storage.Chunks is not null;
        Func<Task>[] writes = [() => clob.Write(1, Emoji), () => s.WriteArray((clob, 1, Emoji)), () => s.Store(2, s.Parameter(Emoji))];
        foreach (var write in writes)
            await (keeps ? write() : Expect.Error(LobErrorCode.InvalidText, write));
        await s.AssertHolds(clob, keeps ? alphabet.Overwritten(1, Emoji) : alphabet);
    }
}

public sealed class PostgreSqlLatin1Tests() : PostgreSqlEncodingTests<PostgreSqlLatin1Tests.Fixture>("abéÿß")
{
    public sealed class Fixture : PostgreSqlFixture
    {
        protected override string ServerEncoding => "LATIN1";
    }
}

// The last letter takes three bytes in EUC_JP, and only two in UTF-8.
public sealed class PostgreSqlEucJpTests() : PostgreSqlEncodingTests<PostgreSqlEucJpTests.Fixture>("a日本ｶé")
{
    public sealed class Fixture : PostgreSqlFixture
    {
        protected override string ServerEncoding => "EUC_JP";
    }
}
