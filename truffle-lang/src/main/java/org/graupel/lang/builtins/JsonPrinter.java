package org.graupel.lang.builtins;

import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.FloatFormats;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.format.json.JsonEscaper;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.NixFunction;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.SpeculativeBatch;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Writes values as JSON, and gathers their context. */
public final class JsonPrinter {
  private final EvalThread thread = EvalThread.current();
  private final ByteSink out = thread.borrowBuffer();
  private final boolean forces;
  private final boolean copiesPaths;
  private @Nullable StringContext context;

  /** Nix evaluates everything before it complains of a string. */
  private @Nullable FormatException unprintable;

  JsonPrinter(boolean forces, boolean copiesPaths) {
    this.forces = forces;
    this.copiesPaths = copiesPaths;
  }

  public static NixString print(Object cell, boolean forces, boolean copiesPaths) {
    JsonPrinter printer = new JsonPrinter(forces, copiesPaths);
    printer.cell(cell);
    return printer.finish();
  }

  /** Adds a member to the outermost object, which {@link #finishObject} ends. */
  void member(Symbol name, Object cell) {
    out.append(out.size() == 0 ? '{' : ',');
    quoted(name.bytes());
    out.append(':');
    cell(cell);
  }

  NixString finishObject() {
    out.append(out.size() == 0 ? "{}" : "}");
    return finish();
  }

  private NixString finish() {
    if (unprintable != null) {
      throw NixError.evaluation("JSON serialization error: " + unprintable.getMessage());
    }
    NixString text = new NixString(out.toByteArray(), context);
    thread.returnBuffer(out);
    return text;
  }

  private void cell(Object cell) {
    thread.enter();
    Object value = forces ? Values.force(cell) : Values.known(cell);
    if (value instanceof NixString string) {
      string(string);
    } else if (value instanceof NixAttrs set) {
      set(set);
    } else if (value instanceof NixList list) {
      list(list.cells());
    } else if (value instanceof Long number) {
      out.append(number.longValue());
    } else if (value instanceof Boolean || value instanceof NixNull) {
      out.append(value instanceof Boolean ? value.toString() : "null");
    } else if (value instanceof Double number) {
      out.append(FloatFormats.json(number));
    } else if (value instanceof NixPath) {
      string((copiesPaths ? Coercion.INTERPOLATE : Coercion.KEEP_PATHS).apply(value));
    } else if (value == null) {
      throw NixError.evaluation("cannot convert a thunk to JSON")
          .hint("Add '--strict' to evaluate it.");
    } else {
      Signature signature = ((NixFunction) value).signature();
      throw NixError.evaluation("cannot convert " + NixType.phrase(value) + " to JSON")
          .at(signature == null ? null : signature.position());
    }
    thread.leave();
  }

  private void set(NixAttrs set) {
    Object custom = Coercion.customString(set);
    Object outPath = set.get(WellKnownSymbols.OUT_PATH);
    if (custom != null) {
      string(Coercion.KEEP_PATHS.apply(custom));
    } else if (outPath != null) {
      cell(outPath);
    } else {
      out.append('{');
      try (SpeculativeBatch batch = offer(set.cells())) {
        for (int slot = 0; slot < set.size(); slot++) {
          batch.reach(slot);
          if (slot > 0) {
            out.append(',');
          }
          quoted(set.names()[slot].bytes());
          out.append(':');
          try {
            cell(set.cells()[slot]);
          } catch (NixError e) {
            throw Errors.inAttribute(e, set, slot);
          }
        }
      }
      out.append('}');
    }
  }

  private void list(Object[] cells) {
    out.append('[');
    try (SpeculativeBatch batch = offer(cells)) {
      for (int i = 0; i < cells.length; i++) {
        batch.reach(i);
        if (i > 0) {
          out.append(',');
        }
        try {
          cell(cells[i]);
        } catch (NixError e) {
          throw Errors.inElement(e, i);
        }
      }
    }
    out.append(']');
  }

  private SpeculativeBatch offer(Object[] cells) {
    return SpeculativeBatch.of(forces ? cells : NixList.EMPTY.cells(), JsonPrinter::prepare);
  }

  /** Evaluates what printing will need. */
  static void prepare(Object cell) {
    new JsonPrinter(true, false).cell(cell);
  }

  private void string(NixString string) {
    context = StringContext.union(context, string.context());
    quoted(string.bytes());
  }

  private void quoted(byte[] text) {
    try {
      JsonEscaper.appendQuoted(out, text);
    } catch (FormatException e) {
      unprintable = unprintable == null ? e : unprintable;
    }
  }
}
