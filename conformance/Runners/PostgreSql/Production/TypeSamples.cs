namespace LobDriver.Conformance.Runners;

/// <summary>Awkward values of each type, as SQL spells them under the default settings.</summary>
public static class TypeSamples
{
    /// <summary>Creates the types that are not built in. Npgsql has loaded its list of types by then.</summary>
    public const string Definitions = """
        create extension hstore;
        create extension ltree;
        create extension citext;
        create type mood as enum ('sad', 'a "b", c');
        create domain feeling as mood;
        create type span as range (subtype = float8);
        create type reading as (taken timestamptz, value float8, how feeling, rest text[])
        """;

    public static IReadOnlyDictionary<string, string[]> All { get; } = new Dictionary<string, string[]>
    {
        ["bool"] = ["t", "f"],
        ["int2"] = ["-32768"],
        ["int4"] = ["-2147483648"],
        ["int8"] = ["-9223372036854775808"],
        ["float4"] = ["0.3", "0.30000004", "1e-45", "NaN", "-Infinity"],
        ["float8"] = ["0.3", "0.30000000000000004", "5e-324", "1.7976931348623157e308", "-0", "Infinity"],
        ["numeric"] = ["0.10", "-1e-40", "123456789012345678901234567890123.5", "NaN", "-Infinity"],
        ["money"] = ["12.34", "-92233720368547758.08"],
        ["\"char\""] = ["a", "", "\\"],
        ["name"] = ["é", ""],
        ["text"] = ["NULL", "", " a\\\"{b},(c)' 😀"],
        ["varchar"] = ["a b"],
        ["bpchar"] = ["a  "],
        ["bytea"] = ["\\x5c783431", ""],
        ["uuid"] = ["00112233-4455-6677-8899-aabbccddeeff"],
        ["json"] = ["{\"a\":  [1, \"\\u00e9\"]}"],
        ["jsonb"] = ["{\"a\": [1.10, null]}"],
        ["jsonpath"] = ["$.a[*] ? (@ > 1)"],
        ["xml"] = ["<a b=\"1\">é</a>"],
        ["date"] = ["2024-02-03", "0001-01-01", "9999-12-31", "0001-12-31 BC", "4713-11-24 BC", "5874897-12-31", "infinity", "-infinity"],
        ["time"] = ["01:02:03.000004", "24:00:00"],
        ["timetz"] = ["01:02:03.5+05:45", "24:00:00-15:59:59", "00:00:00+00"],
        ["timestamp"] = ["2024-02-03 04:05:06.000007", "0001-01-01", "0044-03-15 12:00:00.5 BC", "294276-12-31 23:59:59.999999", "infinity", "-infinity"],
        ["timestamptz"] = ["2024-11-03 01:30:00.25-04", "2024-11-03 01:30:00.25-05", "1800-01-01 00:00:00+00", "0044-03-15 12:00:00+00 BC", "infinity", "-infinity"],
        ["interval"] =
        [
            "25 hours", "-25 hours", "1 day", "2 days -1 hour", "-3 days +1 hour", "-3 days -2 hours", "-00:00:00.000001", "1 year -2 days 3.000004 seconds",
            "1 month 2000000000 hours 0.000001 seconds", "100000000 days",
        ],
        ["inet"] = ["10.0.0.1", "10.0.0.1/24", "::ffff:1.2.3.4", "2001:db8::1/64"],
        ["cidr"] = ["10.0.0.0/8", "10.0.0.1/32", "2001:db8::/32"],
        ["macaddr"] = ["08:00:2b:01:02:03"],
        ["macaddr8"] = ["08:00:2b:01:02:03:04:05"],
        ["bit(1)"] = ["1", "0"],
        ["bit(9)"] = ["101000001"],
        ["varbit"] = ["", "1", "0000000011"],
        ["point"] = ["(0.30000000000000004,-1e300)"],
        ["line"] = ["{1,-0.30000000000000004,3}"],
        ["lseg"] = ["[(1,2),(3.5,4)]"],
        ["box"] = ["(3,4),(1,0.1)"],
        ["path"] = ["[(1,2),(3,4)]", "((1,2),(3,4),(0,0))"],
        ["polygon"] = ["((1,2),(3,4),(0,0))"],
        ["circle"] = ["<(1,2),0.30000000000000004>"],
        ["tsvector"] = ["", "'it''s':1A,2,16383C 'a\\\\b' 'c d':3B"],
        ["tsquery"] = ["a", "!(a | b:*AB) & c <2> (d <-> 'e''f') | !!g:CD", "a & (b & c)", "(a & b) & c"],
        ["int4range"] = ["[1,5)", "empty", "(,)"],
        ["int8range"] = ["[1,)"],
        ["numrange"] = ["(1e-40,2.50]"],
        ["daterange"] = ["[2024-02-03,infinity]", "[0044-03-15 BC,2024-03-02)"],
        ["tsrange"] = ["[2024-02-03 04:05:06.7,)"],
        ["tstzrange"] = ["[2024-02-03 04:05:06.789+05:45,2024-03-02 00:00:00.000001-08)"],
        ["int4multirange"] = ["{}", "{[1,3),[5,)}"],
        ["int8multirange"] = ["{[1,3)}"],
        ["nummultirange"] = ["{(0.5,1.50]}"],
        ["datemultirange"] = ["{[2024-02-03,2024-03-02)}"],
        ["tsmultirange"] = ["{[2024-02-03 04:05:06.7,)}"],
        ["tstzmultirange"] = ["{(,2024-02-03 04:05:06.789+05:45]}"],
        ["oid"] = ["4294967295"],
        ["xid"] = ["4294967295"],
        ["xid8"] = ["18446744073709551615"],
        ["cid"] = ["7"],
        ["tid"] = ["(4294967295,65535)"],
        ["pg_lsn"] = ["FFFFFFFF/A"],
        ["pg_snapshot"] = ["10:20:10,14", "5:5:"],
        ["txid_snapshot"] = ["10:20:10,14"],
        ["int2vector"] = ["1 -2 3"],
        ["oidvector"] = ["1 4294967295"],
        ["refcursor"] = ["a b"],
        ["regclass"] = ["pg_class", "pg_type"],
        ["regcollation"] = ["\"C\""],
        ["regconfig"] = ["english"],
        ["regdictionary"] = ["simple"],
        ["regnamespace"] = ["pg_catalog"],
        ["regoper"] = ["||/"],
        ["regoperator"] = ["+(int4,int4)"],
        ["regproc"] = ["now"],
        ["regprocedure"] = ["abs(int4)"],
        ["regrole"] = ["pg_monitor"],
        ["regtype"] = ["int4"],
        ["int4[]"] = ["{}", "[0:1]={1,NULL}", "[-2:-1][1:2]={{1,2},{3,4}}"],
        ["inet[]"] = ["{{10.0.0.1/24},{10.0.0.2}}"],
        ["mood"] = ["sad", "a \"b\", c"],
        ["feeling"] = ["sad", "a \"b\", c"],
        ["span"] = ["[0.3,1)", "[0.30000000000000004,1)"],
        ["reading"] = ["(\"2024-02-03 04:05:06+00\",0.3,sad,{})", "(\"2024-02-03 04:05:06+00\",0.30000000000000004,sad,{})", "(,,,\"{a,NULL}\")"],
        ["hstore"] = ["\"a\\\"\"=>NULL, b=>\"NULL\""],
        ["ltree"] = ["a.b", "a.c"],
        ["citext"] = ["Ab", "c"],
    };
}
