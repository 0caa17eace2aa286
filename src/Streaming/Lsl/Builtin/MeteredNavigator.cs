using System.Runtime.CompilerServices;
using System.Xml;
using System.Xml.XPath;

namespace OnlineBci.Streaming.Lsl.Builtin;

/// <summary>
/// Stops an XPath evaluation after a number of steps. A query of fifty bytes, such as <c>//*[//*[//*[//*[//x]]]]</c>,
/// would otherwise keep an outlet busy for hours.
/// </summary>
internal sealed class MeteredNavigator : XPathNavigator
{
    private readonly XPathNavigator _inner;
    private readonly StrongBox<int> _stepsLeft;

    public MeteredNavigator(XPathNavigator inner, int steps)
        : this(inner, new StrongBox<int>(steps))
    {
    }

    private MeteredNavigator(XPathNavigator inner, StrongBox<int> stepsLeft) => (_inner, _stepsLeft) = (inner, stepsLeft);

    public override string BaseURI => _inner.BaseURI;

    public override bool IsEmptyElement => _inner.IsEmptyElement;

    public override string LocalName => _inner.LocalName;

    public override string Name => _inner.Name;

    public override string NamespaceURI => _inner.NamespaceURI;

    public override XmlNameTable NameTable => _inner.NameTable;

    public override XPathNodeType NodeType => _inner.NodeType;

    public override string Prefix => _inner.Prefix;

    public override string Value
    {
        get
        {
            var value = _inner.Value;
            return Charge(value, 1 + value.Length);
        }
    }

    public override XPathNavigator Clone() => Charge(new MeteredNavigator(_inner.Clone(), _stepsLeft));

    public override bool IsSamePosition(XPathNavigator other) =>
        Charge(other is MeteredNavigator that && _inner.IsSamePosition(that._inner));

    public override bool MoveTo(XPathNavigator other) => Charge(other is MeteredNavigator that && _inner.MoveTo(that._inner));

    public override bool MoveToFirstAttribute() => Charge(_inner.MoveToFirstAttribute());

    public override bool MoveToNextAttribute() => Charge(_inner.MoveToNextAttribute());

    public override bool MoveToFirstChild() => Charge(_inner.MoveToFirstChild());

    public override bool MoveToNext() => Charge(_inner.MoveToNext());

    public override bool MoveToPrevious() => Charge(_inner.MoveToPrevious());

    public override bool MoveToParent() => Charge(_inner.MoveToParent());

    public override bool MoveToFirstNamespace(XPathNamespaceScope namespaceScope) => false;

    public override bool MoveToNextNamespace(XPathNamespaceScope namespaceScope) => false;

    public override bool MoveToId(string id) => false;

    private T Charge<T>(T result, int steps = 1) =>
        (_stepsLeft.Value -= steps) >= 0 ? result : throw new XPathException("The query takes too many steps.");
}
