package org.graupel.lang.builtins;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.regex.Regex;
import org.graupel.lang.regex.RegexException;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.graupel.store.Bytes;

/** {@code match} and {@code split}, with an engine's compiled patterns. */
final class RegexBuiltins {
  private static final int MAX_REMEMBERED = 4096;
  private static final int MAX_REMEMBERED_LENGTH = 4096;

  private final Map<Bytes, Regex> compiled = new ConcurrentHashMap<>();

  private RegexBuiltins() {}

  static void register(BuiltinRegistry registry) {
    RegexBuiltins regexes = new RegexBuiltins();
    registry.binary("__match", BuiltinRegistry.FIRST, regexes::match);
    registry.binary("__split", BuiltinRegistry.FIRST, regexes::split);
  }

  private Object match(Object pattern, Object string) {
    NixString source = Values.plainString(pattern);
    try {
      Regex regex = compile(source);
      byte[] text = Values.string(string).bytes();
      int[] match = regex.match(text);
      return match == null ? NixNull.INSTANCE : groups(regex, text, match);
    } catch (RegexException e) {
      throw refusal(source, e);
    }
  }

  private NixList split(Object pattern, Object string) {
    NixString source = Values.plainString(pattern);
    try {
      Regex regex = compile(source);
      NixString subject = Values.string(string);
      byte[] text = subject.bytes();
      List<int[]> matches = regex.findAll(text);
      if (matches.isEmpty()) {
        return new NixList(new Object[] {subject});
      }
      Object[] cells = new Object[2 * matches.size() + 1];
      int count = 0;
      int end = 0;
      for (int[] match : matches) {
        cells[count++] = NixString.of(Arrays.copyOfRange(text, end, match[0]));
        cells[count++] = groups(regex, text, match);
        end = match[1];
      }
      cells[count] = NixString.of(Arrays.copyOfRange(text, end, text.length));
      return new NixList(cells);
    } catch (RegexException e) {
      throw refusal(source, e);
    }
  }

  private static NixList groups(Regex regex, byte[] text, int[] match) {
    if (regex.groupCount() == 0) {
      return NixList.EMPTY;
    }
    Object[] groups = new Object[regex.groupCount()];
    for (int i = 0; i < groups.length; i++) {
      int start = match[2 * i + 2];
      groups[i] =
          start < 0
              ? NixNull.INSTANCE
              : NixString.of(Arrays.copyOfRange(text, start, match[2 * i + 3]));
    }
    return new NixList(groups);
  }

  private Regex compile(NixString pattern) {
    Bytes key = Bytes.unsafeWrap(pattern.bytes());
    Regex regex = compiled.get(key);
    if (regex == null) {
      regex = Regex.compile(pattern.bytes());
      if (compiled.size() >= MAX_REMEMBERED) {
        compiled.clear();
      }
      if (pattern.length() <= MAX_REMEMBERED_LENGTH) {
        compiled.put(key, regex);
      }
    }
    return regex;
  }

  private static NixError refusal(NixString pattern, RegexException cause) {
    return cause.limitExceeded()
        ? new NixError(
            NixError.Kind.LIMIT,
            "memory limit exceeded by regular expression '" + pattern + "': " + cause.getMessage())
        : NixError.evaluation(
            "invalid regular expression '" + pattern + "': " + cause.getMessage());
  }
}
