package org.graupel.lang.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.IntStream;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.FloatFormats;
import org.graupel.lang.source.NixError;
import org.graupel.lang.syntax.Quoting;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Prints values in Nix's syntax. */
public final class ValuePrinter {
  /** The four ways in which Nix does it. */
  public enum Style {
    /**
     * {@code nix-instantiate --eval}: forces nothing, and writes {@code <CODE>} and {@code
     * <LAMBDA>}.
     */
    LEGACY,
    /** {@code nix eval}: forces all, and shows errors and derivations in place. */
    FORCED,
    /** {@code builtins.trace}: forces nothing. */
    LAZY,
    /** Error messages: forces nothing, and cuts long values short. */
    BRIEF
  }

  private static final int BRIEF_ITEMS = 10;
  private static final int BRIEF_BYTES = 1024;

  private final ByteSink out = new ByteSink();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Style style;
  private int attributesLeft;
  private int elementsLeft;

  private ValuePrinter(Style style) {
    this.style = style;
    attributesLeft = style == Style.BRIEF ? BRIEF_ITEMS : Integer.MAX_VALUE;
    elementsLeft = attributesLeft;
  }

  @TruffleBoundary
  public static byte[] print(Object cell, Style style) {
    ValuePrinter printer = new ValuePrinter(style);
    printer.cell(cell, 0);
    return printer.out.toByteArray();
  }

  @TruffleBoundary
  public static String brief(Object cell) {
    return new String(print(cell, Style.BRIEF), UTF_8);
  }

  private void cell(Object cell, int depth) {
    if (style == Style.BRIEF) {
      value(cell, Values.known(cell), depth);
      return;
    }
    EvalThread thread = EvalThread.current();
    long mark = thread.mark();
    try {
      thread.enter();
      value(cell, style == Style.FORCED ? Values.force(cell) : Values.known(cell), depth);
    } catch (NixError e) {
      if (style != Style.FORCED
          || e.kind() == NixError.Kind.LIMIT
          || e.kind() == NixError.Kind.CANCELLED) {
        throw e;
      }
      text("«error: " + e.getMessage() + "»");
    }
    thread.unwindTo(mark);
  }

  private void value(Object cell, @Nullable Object value, int depth) {
    // No pattern switch, which is slow to start.
    if (value == null) {
      String waiting = style == Style.LEGACY ? "<CODE>" : "«thunk»";
      text(((Thunk) cell).isBeingForced() ? "«potential infinite recursion»" : waiting);
    } else if (value instanceof NixString string) {
      string(string.bytes());
    } else if (value instanceof NixPath path) {
      out.append(path.display());
    } else if (value instanceof Double number) {
      text(FloatFormats.general(number));
    } else if (value instanceof NixAttrs set) {
      set(set, depth);
    } else if (value instanceof NixList list) {
      list(cell, list, depth);
    } else if (value instanceof NixFunction function) {
      text(function(function));
    } else {
      text(value instanceof NixNull ? "null" : value.toString());
    }
  }

  private void string(byte[] bytes) {
    int shown = style == Style.BRIEF ? Math.min(bytes.length, BRIEF_BYTES) : bytes.length;
    Quoting.string(out, bytes, shown);
    elided(bytes.length - shown, "byte");
  }

  private void set(NixAttrs set, int depth) {
    if (!seen.add(set) && (set.size() > 0 || style != Style.LEGACY)) {
      text("«repeated»");
    } else if (style == Style.FORCED && Values.isDerivation(set)) {
      Object drvPath = set.get(WellKnownSymbols.DRV_PATH);
      text("«derivation" + (drvPath == null ? "" : " " + Coercion.KEEP_PATHS.apply(drvPath)) + "»");
    } else if (style == Style.BRIEF && depth >= BRIEF_ITEMS) {
      text("{ ... }");
    } else {
      text("{");
      int left = set.size();
      for (int slot : order(set)) {
        if (attributesLeft <= 0) {
          break;
        }
        text(" ");
        Quoting.name(out, set.names()[slot]);
        text(" = ");
        cell(set.cells()[slot], depth + 1);
        text(";");
        attributesLeft--;
        left--;
      }
      elided(left, "attribute");
      text(" }");
    }
  }

  /** A set that may be cut short shows first what kind of thing it is. */
  private int[] order(NixAttrs set) {
    IntStream slots = IntStream.range(0, set.size());
    if (style != Style.BRIEF) {
      return slots.toArray();
    }
    IntStream kinds =
        IntStream.of(
            set.shape().slotOf(WellKnownSymbols.KIND), set.shape().slotOf(WellKnownSymbols.TYPE));
    return IntStream.concat(kinds.filter(slot -> slot >= 0), slots)
        .distinct()
        .limit(BRIEF_ITEMS)
        .toArray();
  }

  private void list(Object cell, NixList list, int depth) {
    if (list.size() > 0 && !seen.add(cell)) {
      text("«repeated»");
    } else if (style == Style.BRIEF && depth >= BRIEF_ITEMS) {
      text("[ ... ]");
    } else {
      text("[");
      int next = 0;
      for (; next < list.size() && elementsLeft > 0; next++) {
        text(" ");
        cell(list.cells()[next], depth + 1);
        elementsLeft--;
      }
      elided(list.size() - next, "item");
      text(" ]");
    }
  }

  private String function(NixFunction function) {
    Signature signature = function.signature();
    if (signature != null) {
      String name = signature.name() == null ? "" : " " + signature.name();
      return style == Style.LEGACY
          ? "<LAMBDA>"
          : "«lambda" + name + " @ " + signature.position() + "»";
    } else if (function instanceof PartialApplication partial) {
      return style == Style.LEGACY
          ? "<PRIMOP-APP>"
          : "«partially applied primop " + ((Builtin) partial.function).name() + "»";
    }
    return style == Style.LEGACY ? "<PRIMOP>" : "«primop " + ((Builtin) function).name() + "»";
  }

  private void elided(int count, String what) {
    if (count > 0) {
      text(" «" + count + " " + what + (count == 1 ? "" : "s") + " elided»");
    }
  }

  private void text(String text) {
    out.append(text.getBytes(UTF_8));
  }
}
