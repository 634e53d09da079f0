namespace LobDriver.ProviderTests;

public sealed class CallEscapeTests : PostgresTest
{
    [Fact]
    public void EscapesInsideACallAreTranslated()
    {
        Db.Run("create function label(name text, day date) returns text language sql return name || ' ' || day");
        using CallableStatement call = Db.PrepareCall("{? = call label({fn ucase(?)}, {d '2024-2-9'})}");
        call.RegisterOutParameter(1, System.Data.DbType.String);
        call.SetString(2, "due");
        call.Execute();
        Assert.Equal("DUE 2024-02-09", call.GetString(1));
    }
}
