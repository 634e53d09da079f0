using System.Xml.Linq;

namespace LobDriver.Conformance;

/// <summary>Stored values, each with what it reads as. A type in place of a value says that reading it so is an error.</summary>
internal static class Conversions
{
    private static readonly DateTime Evening = new(2024, 2, 29, 23, 30, 0, 500);
    private static readonly DateTimeOffset Utc = new(Evening, TimeSpan.Zero);
    private static readonly Guid Id = new("00112233-4455-6677-8899-aabbccddeeff");

    public static (object Stored, object[] Results)[] In(Dialect dialect) =>
    [
        (1, [true, (byte)1, (short)1, 1L, 1f, 1d, 1m, "1", DayOfWeek.Monday, typeof(DateTime), typeof(TimeSpan), typeof(Guid), typeof(byte[]), typeof(Uri), typeof(int[])]),
        (-300, [(short)-300, "-300", typeof(byte), typeof(uint), typeof(ulong), typeof(bool)]),
        (long.MaxValue, [(ulong)long.MaxValue, (decimal)long.MaxValue, 9223372036854775807d, typeof(int), typeof(DayOfWeek)]),
        (false, [0, 0m, 0d]),
        (-2.5, [-2.5f, -2.5m, "-2.5", typeof(int), typeof(bool)]),
        (0.1, [0.1m, 0.1f, "0.1"]),
        (3d, [3, 3m]),
        (9223372036854775808d, [typeof(long)]),
        (1e300, [typeof(float), typeof(decimal), typeof(long)]),
        (1e-300, [typeof(float), typeof(decimal)]),
        (double.NegativeInfinity, [float.NegativeInfinity, "-Infinity", typeof(decimal), typeof(int)]),
        (-12.5m, [-12.5, "-12.5", typeof(long)]),
        (7.000m, [7]),
        (0.9999999999999999999999999999m, [1d, typeof(int)]),
        (1234567.8901234567890123456789m, [1234567.8901234567890123456789]),
        (" -42 ", [-42, -42d, -42m, typeof(bool), typeof(char)]),
        ("1.5e3", [1500, 1500m, 1500d]),
        ("1,5", [typeof(double), typeof(decimal), typeof(int)]),
        ("12abc", [typeof(int), typeof(double), typeof(DateOnly), typeof(Guid), typeof(XDocument), typeof(DayOfWeek)]),
        ("", [Array.Empty<byte>(), typeof(int), typeof(bool), typeof(DateTime)]),
        ("1e999", [typeof(double), typeof(decimal)]),
        ("0.12345678901234567890123456789012", [typeof(decimal)]),
        ("TRUE", [true]),
        ("friday", [DayOfWeek.Friday, typeof(bool)]),
        ("é", ['é', new byte[] { 0xC3, 0xA9 }]),
        ("2024-02-29", [new DateOnly(2024, 2, 29), Evening.Date, typeof(TimeOnly)]),
        ("2024-02-29T23:30:00.5", [Evening, Utc]),
        ("2024-02-29T23:30:00.5Z", [Evening, Utc]),
        ("2024-03-01 01:30:00.5+02", [Evening, Utc]),
        ("2023-02-29", [typeof(DateOnly)]),
        ("02/03/2024", [typeof(DateOnly), typeof(DateTime)]),
        ("23:30", [new TimeOnly(23, 30), new TimeSpan(23, 30, 0), typeof(DateTime)]),
        ("5", [typeof(TimeSpan), typeof(TimeOnly)]),
        (Id.ToString("B"), [Id]),
        ("[1, null]", [new int?[] { 1, null }, new[] { "1", null }, typeof(int[])]),
        ("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>", [typeof(XDocument)]),
        (new DateOnly(2024, 2, 29), ["2024-02-29", Evening.Date, new DateTimeOffset(Evening.Date, TimeSpan.Zero), typeof(TimeOnly), typeof(int)]),
        (new TimeOnly(23, 30), ["23:30:00", new TimeSpan(23, 30, 0), typeof(DateOnly)]),
        (Evening, ["2024-02-29 23:30:00.5", new DateOnly(2024, 2, 29), new TimeOnly(23, 30, 0, 500), Utc, typeof(long), typeof(TimeSpan)]),
        (Utc, ["2024-02-29 23:30:00.5+00:00"]),
        (Utc.ToOffset(TimeSpan.FromHours(2)), [Evening, new DateOnly(2024, 2, 29), new TimeOnly(23, 30, 0, 500)]),
        (TimeSpan.FromHours(26), [dialect.TwentySixHours, typeof(TimeOnly), typeof(int)]),
        (Id, [Id, typeof(int)]),
        (new byte[] { 0xFF, 0 }, [typeof(string), typeof(int), typeof(Guid)]),
        (new byte[] { 0xC3, 0xA9 }, ["é"]),
        (new long[] { 1, 1L << 40 }, [new[] { 1m, 1L << 40 }, typeof(int[]), typeof(long)]),
    ];
}
