namespace LobDriver.Conformance.Runners;

internal static class SuppressedChanges
{
    /// <summary>Tries each kind of change on a table of one row whose triggers let none through.</summary>
    public static async Task AssertFail(Scenario s)
    {
        using var rows = await s.EditRow("select id, name from files");
        await Expect.Error(LobErrorCode.Conflict, () => rows.Rename(s, "lost"));
        await Expect.Error(LobErrorCode.Conflict, () => rows.DeleteRow(s));
        rows.MoveToInsertRow();
        rows.UpdateInt32(1, 2);
        rows.UpdateString(2, "lost");
        await Expect.Error(LobErrorCode.Conflict, () => rows.InsertRow(s));
        await rows.BeforeFirst(s);
        Assert.Equal(["1|row 1"], await rows.Lines(s));
    }
}
