package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.FloatFormats;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.NixFunction;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** Writes values in Nix's XML format, and gathers their context. */
public final class XmlPrinter {
  private final ByteSink out = new ByteSink();
  private final EvalThread thread = EvalThread.current();
  private final Set<Bytes> derivationsSeen = new HashSet<>();
  private final Deque<String> open = new ArrayDeque<>();

  /** The attributes of the next tag. */
  private final SortedMap<String, byte[]> attributes = new TreeMap<>();

  private final boolean forces;
  private final boolean locations;
  private @Nullable StringContext context;

  private XmlPrinter(boolean forces, boolean locations) {
    this.forces = forces;
    this.locations = locations;
  }

  public static NixString print(Object cell, boolean forces, boolean locations) {
    XmlPrinter printer = new XmlPrinter(forces, locations);
    printer.out.append("<?xml version='1.0' encoding='utf-8'?>\n");
    printer.open("expr");
    printer.cell(cell);
    printer.close();
    return new NixString(printer.out.toByteArray(), printer.context);
  }

  private @Nullable Object look(@Nullable Object cell) {
    return cell == null ? null : forces ? Values.force(cell) : Values.known(cell);
  }

  private void cell(Object cell) {
    thread.enter();
    Object value = look(cell);
    switch (value) {
      case null -> empty("unevaluated");
      case NixNull _ -> empty("null");
      case NixString string -> {
        context = StringContext.union(context, string.context());
        scalar(value, string.bytes());
      }
      case NixPath path -> scalar(value, path.display());
      case Double number -> scalar(value, FloatFormats.general(number).getBytes(UTF_8));
      case NixAttrs set -> set(set);
      case NixList list -> {
        open("list");
        for (Object element : list.cells()) {
          cell(element);
        }
        close();
      }
      case NixFunction function -> function(function.signature());
      default -> scalar(value, value.toString().getBytes(UTF_8));
    }
    thread.leave();
  }

  private void scalar(Object value, byte[] text) {
    attributes.put("value", text);
    empty(NixType.of(value).keyword().toString());
  }

  private void set(NixAttrs set) {
    boolean shown = true;
    if (Values.isDerivation(set)) {
      Object drvPath = look(set.get(WellKnownSymbols.DRV_PATH));
      if (look(set.get(WellKnownSymbols.OUT_PATH)) instanceof NixString outPath) {
        attributes.put("outPath", outPath.bytes());
      }
      shown = false;
      if (drvPath instanceof NixString path) {
        attributes.put("drvPath", path.bytes());
        shown = path.length() > 0 && derivationsSeen.add(Bytes.unsafeWrap(path.bytes()));
      }
      open("derivation");
    } else {
      open("attrs");
    }
    for (int slot = 0; shown && slot < set.size(); slot++) {
      attributes.put("name", set.names()[slot].bytes());
      locate(set.shape().position(slot));
      open("attr");
      cell(set.cells()[slot]);
      close();
    }
    if (!shown) {
      empty("repeated");
    }
    close();
  }

  private void function(@Nullable Signature signature) {
    if (signature == null) {
      empty("unevaluated");
      return;
    }
    locate(signature.position());
    open("function");
    Symbol parameter = signature.parameter();
    if (parameter != null) {
      attributes.put("name", parameter.bytes());
    }
    Signature.Pattern pattern = signature.pattern();
    if (pattern == null) {
      empty("varpat");
    } else {
      if (pattern.ellipsis()) {
        attributes.put("ellipsis", WellKnownSymbols.ONE.bytes());
      }
      open("attrspat");
      for (Signature.Formal formal : pattern.sorted()) {
        attributes.put("name", formal.name().bytes());
        empty("attr");
      }
      close();
    }
    close();
  }

  private void locate(@Nullable Position position) {
    if (locations && position != null) {
      byte[] path = position.file().path();
      if (path != null) {
        attributes.put("path", path);
      }
      attributes.put("line", Integer.toString(position.line()).getBytes(UTF_8));
      attributes.put("column", Integer.toString(position.column()).getBytes(UTF_8));
    }
  }

  private void open(String name) {
    tag(name, ">\n");
    open.push(name);
  }

  private void close() {
    tag("/" + open.pop(), ">\n");
  }

  private void empty(String name) {
    tag(name, " />\n");
  }

  private void tag(String name, String end) {
    out.append("  ".repeat(open.size())).append('<').append(name);
    for (Map.Entry<String, byte[]> attribute : attributes.entrySet()) {
      out.append(' ').append(attribute.getKey()).append("=\"");
      for (byte c : attribute.getValue()) {
        switch (c) {
          case '"' -> out.append("&quot;");
          case '<' -> out.append("&lt;");
          case '>' -> out.append("&gt;");
          case '&' -> out.append("&amp;");
          case '\n' -> out.append("&#xA;");
          default -> out.append(c);
        }
      }
      out.append('"');
    }
    attributes.clear();
    out.append(end);
  }
}
