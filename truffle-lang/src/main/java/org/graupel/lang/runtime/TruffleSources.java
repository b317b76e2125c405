package org.graupel.lang.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.oracle.truffle.api.source.Source;
import com.oracle.truffle.api.source.SourceSection;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Map;
import java.util.WeakHashMap;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;

/** Truffle's view of our sources, made only for those with hot code and for tools. */
public final class TruffleSources {
  private final Map<SourceFile, Source> sources = new WeakHashMap<>();

  /** Tells that a file came from this source, on which a debugger may have breakpoints. */
  public synchronized void register(SourceFile file, Source source) {
    sources.put(file, source);
  }

  /** The section from the position to the end of its line. */
  public SourceSection section(Position position) {
    return section(
        position.file(),
        position.offset(),
        Math.max(position.offset(), position.file().lineEnd(position.line())));
  }

  /** The section between two byte offsets. */
  public synchronized SourceSection section(SourceFile file, int start, int end) {
    Source source = sources.computeIfAbsent(file, TruffleSources::sourceOf);
    if (source.getLength() == file.length()) {
      return source.createSection(start, end - start);
    }
    byte[] text = file.text();
    int first = Math.min(new String(text, 0, start, UTF_8).length(), source.getLength());
    return source.createSection(
        first,
        Math.min(new String(text, start, end - start, UTF_8).length(), source.getLength() - first));
  }

  private static Source sourceOf(SourceFile file) {
    String name = file.name();
    Source.LiteralBuilder builder = Source.newBuilder("nix", new String(file.text(), UTF_8), name);
    if (file.path() != null) {
      try {
        builder
            .name(name.substring(name.lastIndexOf('/') + 1))
            .uri(new URI("file", "", name, null));
      } catch (URISyntaxException e) {
        // The source then has a made-up URI, and editors ask for its text.
      }
    }
    return builder.build();
  }
}
