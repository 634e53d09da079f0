using System.Reflection;
using System.Runtime.CompilerServices;

namespace LobDriver.DocsTests;

public sealed class JdbcMappingTests
{
    private static readonly Type[] Types = [.. new[] { typeof(ResultSet), typeof(LobDriverException) }.SelectMany(type => type.Assembly.GetExportedTypes())];

    [Fact]
    public void EachRowNamesMembersThatExistOrSaysWhyNot()
    {
        string[][] rows =
        [
            .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Pages", "jdbc-mapping.md"))
                .Where(line => line.StartsWith('|'))
                .Skip(2)
                .Select(line => line.Split('|', StringSplitOptions.TrimEntries)),
        ];
        Assert.NotEmpty(rows);
        Assert.All(rows.Where(row => row[3] == "None"), row => Assert.NotEmpty(row[4]));
        foreach (string[] row in rows.Where(row => row[3] != "None"))
        {
            Type? owner = null;
            foreach (string[] name in row[3].Split(", ").Select(name => name.Trim('`').Split('.')))
            {
                owner = name is [string type, _] ? Assert.Single(Types, candidate => candidate.Name == type) : owner;
                Assert.True(owner is not null && MembersOf(owner).Contains(name[^1]), $"{owner?.Name} has no member {name[^1]}.");
            }
        }
    }

    private static IEnumerable<string> MembersOf(Type owner) => owner.GetMembers()
        .Concat(Types.SelectMany(type => type.GetMethods()).Where(method => method.IsDefined(typeof(ExtensionAttribute)) && method.GetParameters()[0].ParameterType.IsAssignableFrom(owner)))
        .Select(member => member.Name);
}
