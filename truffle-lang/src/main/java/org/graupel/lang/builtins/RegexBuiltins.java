package org.graupel.lang.builtins;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.limits.Meter;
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
  private static final long MAX_REMEMBERED_BYTES = 8 << 20;
  private static final int ENTRY_BYTES = 256;

  private final Map<Bytes, Regex> compiled = new ConcurrentHashMap<>();

  /** Guarded by this. */
  private long rememberedBytes;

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
      Object[] cells = new Object[NixList.checkedSize(2L * matches.size() + 1)];
      int count = 0;
      int end = 0;
      for (int[] match : matches) {
        Meter.poll();
        cells[count++] = part(text, end, match[0]);
        cells[count++] = groups(regex, text, match);
        end = match[1];
      }
      cells[count] = part(text, end, text.length);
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
      groups[i] = start < 0 ? NixNull.INSTANCE : part(text, start, match[2 * i + 3]);
    }
    return new NixList(groups);
  }

  private Regex compile(NixString pattern) {
    Bytes key = Bytes.unsafeWrap(pattern.bytes());
    Regex regex = compiled.get(key);
    if (regex == null) {
      regex = Regex.compile(pattern.bytes());
      remember(key, regex, ENTRY_BYTES + regex.sizeInBytes() + pattern.length());
    }
    return regex;
  }

  private synchronized void remember(Bytes pattern, Regex regex, long bytes) {
    if (bytes > MAX_REMEMBERED_BYTES) {
      return;
    }
    if (rememberedBytes + bytes > MAX_REMEMBERED_BYTES) {
      compiled.clear();
      rememberedBytes = 0;
    }
    compiled.put(pattern, regex);
    rememberedBytes += bytes;
  }

  private static NixString part(byte[] text, int from, int to) {
    Meter.charge(to - from);
    return NixString.of(Arrays.copyOfRange(text, from, to));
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
