namespace LobDriver.ProviderTests;

internal static class Shorthand
{
    public static long Run(this LobConnection db, string sql, params object?[] values)
    {
        using PreparedStatement statement = db.Bind(sql, values);
        return statement.ExecuteUpdate();
    }

    public static T One<T>(this LobConnection db, string sql, params object?[] values)
    {
        using PreparedStatement statement = db.Bind(sql, values);
        ResultSet rows = statement.ExecuteQuery();
        Assert.True(rows.Next());
        return rows.Get<T>(1)!;
    }

    public static PreparedStatement Bind(this LobConnection db, string sql, params object?[] values)
    {
        PreparedStatement statement = db.PrepareStatement(sql);
        for (int i = 0; i < values.Length; i++)
            statement.SetObject(i + 1, values[i]);
        return statement;
    }

    public static int LargeObjects(this LobConnection db) => db.One<int>("select count(*) from pg_largeobject_metadata");
}
