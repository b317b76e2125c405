package org.graupel.lang.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.oracle.truffle.api.source.Source;
import com.oracle.truffle.api.source.SourceSection;
import java.util.Map;
import java.util.WeakHashMap;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;

/** Truffle's view of our sources, made only for those with hot code. */
public final class TruffleSources {
  private final Map<SourceFile, Source> sources = new WeakHashMap<>();

  /** The section from the position to the end of its line. */
  public synchronized SourceSection section(Position position) {
    SourceFile file = position.file();
    byte[] text = file.text();
    Source source =
        sources.computeIfAbsent(
            file, _ -> Source.newBuilder("nix", new String(text, UTF_8), file.name()).build());
    int start = new String(text, 0, position.offset(), UTF_8).length();
    int rest = Math.max(0, file.lineEnd(position.line()) - position.offset());
    int length = new String(text, position.offset(), rest, UTF_8).length();
    return source.createSection(start, Math.min(length, source.getLength() - start));
  }
}
