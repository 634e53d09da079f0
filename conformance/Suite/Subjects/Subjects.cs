using System.Text;

namespace LobDriver.Conformance;

/// <summary>Makes LOBs in the scenario's place, and checks what their rows or files hold. An id names the row or file.</summary>
internal static class Subjects
{
    /// <summary>A value that can be cut anywhere: any bytes, or characters of several widths.</summary>
    public static string Sample(this Scenario s, int length, int seed = 0) => s.Place.IsText ? Texts.Prose(length, seed) : BlobSubject.Units(Noise(length, seed));

    /// <summary>The value as a parameter for the scenario's column.</summary>
    public static object Parameter(this Scenario s, string value) => s.Place.IsText ? new StringReader(value) : BlobSubject.Bytes(value);

    public static string PathOf(this Scenario s, long id) => Path.Combine(s.Folder, FormattableString.Invariant($"{id}.lob"));

    public static async Task<Subject> Holding(this Scenario s, string value, long id = Rows.FirstId)
    {
        if (s.IsTemporary)
            return await s.Temporary(value);

        if (s.Place.IsColumn)
        {
            await s.Execute("delete from files where id = ?", id);
            await s.Store(id, s.Parameter(value));
        }
        else
        {
            await File.WriteAllBytesAsync(s.PathOf(id), Encoded(s, value));
        }

        return await s.Find(id);
    }

    public static async Task Store(this Scenario s, long id, object? parameter) =>
        Assert.Equal(1, await s.Execute("insert into files (id, name, body) values (?, 'a', ?)", id, parameter));

    /// <summary>A temporary LOB of the scenario's kind, or of the one asked for.</summary>
    public static async Task<Subject> Temporary(this Scenario s, string value, bool? isText = null)
    {
        var subject = Subject.Of(s, isText ?? s.Place.IsText ? s.Db.CreateClob() : s.Db.CreateBlob());
        await subject.Append(value);
        return subject;
    }

    /// <summary>A new locator of a row or file.</summary>
    public static async Task<Subject> Find(this Scenario s, long id = Rows.FirstId, LobConnection? on = null) =>
        s.Place.Home == Home.File ? await s.OpenFile(s.PathOf(id)) : (await s.Select(FormattableString.Invariant($"select body from files where id = {id}"), on)).Single();

    /// <summary>A second locator of the value that <see cref="Holding"/> made by default.</summary>
    public static async Task<Subject> Twin(this Scenario s, Subject subject) => s.IsTemporary ? subject.Clone() : await s.Find();

    /// <summary>The LOBs of a query's first column.</summary>
    public static async Task<List<Subject>> Select(this Scenario s, string sql, LobConnection? on = null, bool? isText = null)
    {
        s.Require(Capability.Locators);
        await using var rows = await (on ?? s.Db).Query(s, sql);
        List<Subject> subjects = [];
        while (await rows.Next(s))
            subjects.Add(Subject.Of(s, isText ?? s.Place.IsText ? await rows.GetClob(s, 1) : await rows.GetBlob(s, 1)));
        return subjects;
    }

    /// <summary>Checks a LOB from <see cref="Holding"/>, both through itself and in its row or file.</summary>
    public static async Task AssertHolds(this Scenario s, Subject subject, string expected, long id = Rows.FirstId)
    {
        await subject.AssertReads(expected);
        if (s.Place.IsColumn)
            await s.AssertRow(id, expected);
        else if (!s.IsTemporary)
            Expect.Bytes(Encoded(s, expected), await File.ReadAllBytesAsync(s.PathOf(id)));
    }

    public static async Task AssertRow(this Scenario s, long id, string expected, LobConnection? on = null)
    {
        if (s.Storage.BytesOf is null)
            await (await s.Select(FormattableString.Invariant($"select body from files where id = {id}"), on)).Single().AssertReads(expected);
        else
            await s.AssertStored(id, s.Place.IsText ? Encoding.UTF8.GetBytes(expected) : BlobSubject.Bytes(expected), on: on);
    }

    private static byte[] Encoded(Scenario s, string value) => s.Place.FileEncoding?.Saved(value) ?? BlobSubject.Bytes(value);
}
