package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;
import static org.graupel.lang.builtins.BuiltinRegistry.SMALL_FIRST;

import java.util.Arrays;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.SpeculativeBatch;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.WellKnownSymbols;

/** Strings as bytes, and as the text of paths. */
final class StringBuiltins {
  private StringBuiltins() {}

  static void register(BuiltinRegistry registry) {
    registry.unary("toString", SMALL_FIRST, a -> Coercion.TO_STRING.apply(a));
    registry.ternary("__substring", FIRST, StringBuiltins::substring);
    registry.unary(
        "__stringLength", SMALL_FIRST, a -> (long) Coercion.INTERPOLATE.apply(a).length());
    registry.binary(
        "__concatStringsSep", FIRST.then(NixType.STRING, 1), StringBuiltins::concatStringsSep);
    registry.ternary("__replaceStrings", FIRST, StringBuiltins::replaceStrings);
    registry.unary("baseNameOf", FIRST, StringBuiltins::baseNameOf);
    registry.unary("dirOf", FIRST, StringBuiltins::dirOf);
    registry.unary("__toPath", FIRST, StringBuiltins::toPath);
  }

  private static NixString substring(Object start, Object length, Object string) {
    long from = Values.integer(start);
    if (from < 0) {
      throw NixError.evaluation("negative start position in 'substring'");
    }
    long wanted = Values.integer(length);
    NixString whole = Coercion.INTERPOLATE.apply(string);
    int begin = (int) Math.min(from, whole.length());
    int rest = whole.length() - begin;
    return slice(whole, begin, begin + (wanted < 0 ? rest : (int) Math.min(wanted, rest)));
  }

  private static NixString slice(NixString whole, int from, int to) {
    if (to - from == whole.length()) {
      return whole;
    }
    Meter.charge(to - from);
    return new NixString(Arrays.copyOfRange(whole.bytes(), from, to), whole.context());
  }

  private static NixString concatStringsSep(Object separator, Object list) {
    NixString between = Values.string(separator);
    Object[] cells = Values.list(list).cells();
    NixString[] parts = new NixString[NixList.checkedSize(cells.length)];
    try (SpeculativeBatch batch = Coercion.INTERPOLATE.offer(cells)) {
      for (int i = 0; i < cells.length; i++) {
        batch.reach(i);
        parts[i] = Coercion.INTERPOLATE.apply(cells[i]);
      }
    }
    return NixString.join(parts, between);
  }

  private static NixString replaceStrings(Object from, Object to, Object string) {
    Object[] patternCells = Values.list(from).cells();
    Object[] replacements = Values.list(to).cells();
    if (patternCells.length != replacements.length) {
      throw NixError.evaluation(
          "'from' and 'to' arguments passed to builtins.replaceStrings have different lengths");
    }
    byte[][] patterns = new byte[NixList.checkedSize(patternCells.length)][];
    // One bit for each class of byte that can start a match, to pass over most places at once.
    long starts = 0;
    long costPerPlace = 0;
    for (int i = 0; i < patterns.length; i++) {
      Meter.poll(i);
      patterns[i] = Values.string(patternCells[i]).bytes();
      starts |= patterns[i].length == 0 ? -1 : 1L << (patterns[i][0] & 63);
      costPerPlace += patterns[i].length + 1L;
    }
    NixString subject = Values.string(string);
    byte[] text = subject.bytes();
    StringContext context = subject.context();
    ByteSink out = null;
    int copied = 0;
    EvalThread thread = EvalThread.current();
    PatternSearch search =
        PatternSearch.isWorthIt(costPerPlace, text.length)
            ? new PatternSearch(patterns, text)
            : null;
    for (int at = 0; at <= text.length; ) {
      int found = -1;
      if (at == text.length || (starts >>> (text[at] & 63) & 1) != 0) {
        thread.checkCancelled();
        found = search == null ? firstAt(patterns, text, at) : search.firstAt(at);
      }
      if (found >= 0) {
        NixString replacement = Values.string(replacements[found]);
        context = StringContext.union(context, replacement.context());
        out =
            out == null
                ? new ByteSink(
                    Math.clamp((long) text.length + replacement.length(), 0, NixList.MAX_SIZE))
                : out;
        out.append(text, copied, at).append(replacement.bytes());
        copied = at + patterns[found].length;
      }
      at = Math.max(at + 1, copied);
    }
    return out == null
        ? subject
        : new NixString(out.append(text, copied, text.length).toByteArray(), context);
  }

  private static int firstAt(byte[][] patterns, byte[] text, int at) {
    for (int i = 0; i < patterns.length; i++) {
      byte[] pattern = patterns[i];
      if (pattern.length <= text.length - at
          && (pattern.length == 0 || pattern[0] == text[at])
          && Arrays.equals(pattern, 0, pattern.length, text, at, at + pattern.length)) {
        return i;
      }
    }
    return -1;
  }

  /** One trailing slash is ignored, and no more. */
  private static NixString baseNameOf(Object cell) {
    NixString path = Coercion.KEEP_PATHS.apply(cell);
    int end =
        path.length() > 1 && path.bytes()[path.length() - 1] == '/'
            ? path.length() - 1
            : path.length();
    return slice(path, NixPath.lastSlash(path.bytes(), end) + 1, end);
  }

  private static Object dirOf(Object cell) {
    if (Values.force(cell) instanceof NixPath path) {
      return path.parent();
    }
    NixString path = Coercion.KEEP_PATHS.apply(cell);
    int slash = NixPath.lastSlash(path.bytes(), path.length());
    return slash < 0
        ? WellKnownSymbols.DOT.string().withContext(path.context())
        : slice(path, 0, Math.max(1, slash));
  }

  private static NixString toPath(Object cell) {
    Coercion.Location location = Coercion.toPath(cell);
    return new NixString(location.path().bytes(), location.context());
  }
}
