using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>Decides whether a query's rows can be traced to tables, and looks those tables up.</summary>
internal static class QueryPlanner
{
    private const string NoLocators = "this provider has no locators";

    public static async ValueTask<QueryPlan> PlanAsync(PlanRequest request, LobProvider provider, ProviderSession session, IoMode io)
    {
        SqlStatement statement = request.Statement;
        bool hasLocators = provider.Capabilities.HasFlag(LobCapabilities.Locators);
        if (request.Mode == LobFetchMode.Snapshot)
            return new QueryPlan(statement, "the FetchMode is Snapshot");
        if (!hasLocators && !request.NeedsBaseRow)
            return new QueryPlan(statement, NoLocators);
        if (SelectShape.Parse(statement, session, out string reason) is not { } shape)
            return new QueryPlan(statement, reason);
        if (!provider.Syntax.QualifiesJoinColumns && shape.Sources.Exists(item => item.Merges))
            return new QueryPlan(statement, "its join has USING or NATURAL rather than ON");
        if (!shape.Sources.TrueForAll(item => IsAddressable(item, shape)) || !new SelectList(shape).MayNameColumns())
            return new QueryPlan(statement, QueryPlan.NoOwner) { NoBaseRowReason = "it selects no column of a table" };

        List<(SqlName Name, TableInfo Table)> lookups = [];
        bool allFound = true;
        foreach (FromItem item in shape.Sources)
        {
            if (item.TableName is not { } name)
                continue;
            TableInfo? table = await DescribeAsync(name, request.NeedsBaseRow, session, io).ConfigureAwait(false);
            if (table is null)
                allFound = false;
            else
                lookups.Add((name, table));
            item.Table = table is { Identity.Count: > 0 } ? table : null;
        }

        List<TableInfo> assumed = [.. lookups.Select(lookup => lookup.Table).Distinct()];
        var rewriter = new SelectRewriter(shape, new SelectList(shape).Resolve(), request.Mode, request.PrefetchSize);
        return rewriter.Rewrite(statement, assumed, request.NeedsBaseRow) with
        {
            Lookups = [.. lookups],

            // Without locators nothing tells when a description is out of date.
            IsReusable = allFound && hasLocators,
            SnapshotReason = hasLocators ? QueryPlan.NoOwner : NoLocators,
            NoBaseRowReason = WhyNoBaseRow(shape, allFound),
        };
    }

    private static async ValueTask<TableInfo?> DescribeAsync(SqlName name, bool needsIdentity, ProviderSession session, IoMode io)
    {
        TableInfo? table = await session.DescribeTableAsync(name, fresh: false, io).ConfigureAwait(false);

        // A refusal must not rest on an old description.
        if (needsIdentity && table is { Identity.Count: 0 })
            return await session.DescribeTableAsync(name, fresh: true, io).ConfigureAwait(false);
        return table;
    }

    private static string WhyNoBaseRow(SelectShape shape, bool allFound)
    {
        if (shape.Sources.Count > 1)
            return "it joins several tables";
        return allFound ? "it reads a view, a subquery or a function, or a table whose rows cannot be identified" : "its table was not found";
    }

    private static bool IsAddressable(FromItem item, SelectShape shape) =>
        shape.Sources.TrueForAll(other => other == item || CanBeToldApart(item, other, shape.Tokens.Syntax));

    // Two items may share a name only if both are spelled with different schemas.
    private static bool CanBeToldApart(FromItem item, FromItem other, SqlSyntax syntax)
    {
        if (item.Exposed is null || other.Exposed is null || !syntax.SameName(other.Exposed, item.Exposed))
            return true;
        return item is { HasAlias: false, TableName.Schema: { } ours }
            && other is { HasAlias: false, TableName.Schema: { } theirs }
            && !syntax.SameName(ours, theirs);
    }
}
