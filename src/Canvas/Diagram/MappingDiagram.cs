using Blazor.Diagrams;
using Blazor.Diagrams.Core.Anchors;
using Blazor.Diagrams.Core.Behaviors;
using Blazor.Diagrams.Core.Models;
using Blazor.Diagrams.Core.Models.Base;

namespace LobDriver.Canvas;

/// <summary>Draws the mapping, and turns gestures into edits of it. It keeps no state that the mapping lacks.</summary>
internal sealed class MappingDiagram
{
    private const string JoinColour = "#0f766e";
    private const string ListColour = "#7c3aed";
    private const string ConstraintColour = "#b45309";

    private readonly Workbench _workbench;
    private readonly Selection _selection;
    private MappingPlan? _shown;

    public MappingDiagram(Workbench workbench, Selection selection)
    {
        (_workbench, _selection) = (workbench, selection);
        Diagram.Options.Zoom.Inverse = true;
        (Diagram.Options.Zoom.Minimum, Diagram.Options.Zoom.Maximum) = (0.3, 1.5);
        (Diagram.Options.Links.DefaultPathGenerator, Diagram.Options.Links.DefaultColor) = (new RowCurves(), JoinColour);
        Diagram.GetBehavior<KeyboardShortcutsBehavior>()!.RemoveShortcut("Delete", false, false, false);
        Diagram.Links.Added += link => link.TargetAttached += OnDropped;
        Diagram.PointerClick += (model, _) => _selection.Select(model switch { TableNode node => node.Alias, AttributePort row => row.Node.Alias, _ => null }, (model as AttributePort)?.Column.Name);
        Show();
    }

    public BlazorDiagram Diagram { get; } = new();

    private IEnumerable<TableNode> Nodes => Diagram.Nodes.Cast<TableNode>();

    public void Show()
    {
        (MappingPlan plan, Mapping mapping) = (_workbench.Plan, _workbench.Mapping);
        if (plan == _shown)
            return;
        _shown = plan;
        Diagram.Links.Clear();
        Diagram.Nodes.Remove(Nodes.Where(node => !plan.Tables.Any(table => table.Alias == node.Alias)).ToList());
        foreach (SourceTable table in plan.Tables)
        {
            TableNode? known = Nodes.FirstOrDefault(node => node.Alias == table.Alias);
            TableNode node = known ?? new TableNode(table.Alias, _selection);
            (int x, int y) = mapping.Tables.FirstOrDefault(given => Edits.AliasOf(given) == table.Alias)?.At ?? default;
            node.Show(table, plan);
            node.SetPosition(x, y);
            if (known is null)
                Diagram.Nodes.Add(node).Moved += OnMoved;
        }

        foreach (SourceColumn column in plan.Tables.SelectMany(table => table.Columns).Where(column => column != column.Attribute.Source))
            Link(column.Attribute.Source, column, column.Attribute.Nested.Contains(column) ? ListColour : JoinColour);
        foreach (Condition condition in plan.Schemas.SelectMany(schema => schema.Family).SelectMany(schema => schema.Unit.Conditions))
        {
            foreach (SourceColumn right in condition.Right.Where(right => !right.IsHidden && !condition.Left.IsHidden))
                Link(condition.Left, right, ConstraintColour).AddLabel(condition.Op);
        }
    }

    private LinkModel Link(SourceColumn from, SourceColumn to, string colour)
    {
        return Diagram.Links.Add(new LinkModel(End(from, to), End(to, from)) { Color = colour, SelectedColor = colour, Locked = true });

        TableNode NodeOf(SourceColumn column) => Nodes.First(node => node.Table == column.Table);

        RowAnchor End(SourceColumn column, SourceColumn other) => new(NodeOf(column), NodeOf(column).Rows.TakeWhile(row => row.Column != column).Count(), NodeOf(other));
    }

    private void OnMoved(MovableModel moved) =>
        _ = _workbench.ArrangeAsync(mapping => mapping.Move(((TableNode)moved).Alias, (int.CreateSaturating(moved.Position.X), int.CreateSaturating(moved.Position.Y))));

    // The line that was dragged gives way to the mapping's own, if the join is accepted.
    private void OnDropped(BaseLinkModel link)
    {
        if (link is not { Source: SinglePortAnchor { Port: AttributePort from }, Target: SinglePortAnchor { Port: AttributePort to } })
            return;
        Diagram.Links.Remove(link);
        _ = _workbench.EditAsync(mapping => mapping.Join([(from.Column.Reference, to.Column.Reference)], _workbench.Plan));
    }
}
