package org.graupel.lang.eval;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Finds what {@code <name>} stands for. */
public final class LookupPaths {
  private static final Shape ENTRY = Shape.of(WellKnownSymbols.PATH, WellKnownSymbols.PREFIX);
  private static final String LIBRARY = "graupel";
  private static final Bytes LIBRARY_ENTRY = Bytes.utf8("builtin:stdenv");

  /** {@code prefix=path}; an empty prefix matches every name. */
  public record Entry(String prefix, Bytes path) {
    static Entry parse(String text) {
      // A URL's query may hold the sign too.
      int equals = FetchGateway.isUrl(text) ? -1 : text.indexOf('=');
      return new Entry(
          text.substring(0, Math.max(equals, 0)), Bytes.utf8(text.substring(equals + 1)));
    }
  }

  private final EvalSettings settings;
  private final SourceAccessor files;
  private final HostFiles hostFiles;
  private final StoreGateway storeGateway;
  private final FetchGateway fetchGateway;
  private final Diagnostics diagnostics;
  private final EvalEnvironment environment;
  private final @Nullable LookupPaths parent;
  private final List<Entry> configured = new ArrayList<>();
  private final Map<Bytes, Optional<NixPath>> roots = new ConcurrentHashMap<>();
  private volatile @Nullable NixPath hostToolsFile;

  LookupPaths(
      EvalEnvironment environment,
      EvalSettings settings,
      SourceAccessor files,
      HostFiles hostFiles,
      StoreGateway storeGateway,
      FetchGateway fetchGateway,
      Diagnostics diagnostics,
      @Nullable LookupPaths parent) {
    this.parent = parent;
    this.settings = settings;
    this.files = files;
    this.hostFiles = hostFiles;
    this.storeGateway = storeGateway;
    this.fetchGateway = fetchGateway;
    this.diagnostics = diagnostics;
    this.environment = environment;
    if (parent != null) {
      configured.addAll(parent.configured);
    } else {
      configure();
    }
  }

  private void configure() {
    for (Map.Entry<String, Path> lookup : environment.hostLookups()) {
      configured.add(
          new Entry(lookup.getKey(), Bytes.unsafeWrap(hostFiles.grant(lookup.getValue()).bytes())));
    }
    for (String text : settings.pure() ? List.<String>of() : environment.lookupPaths()) {
      Entry entry = Entry.parse(text);
      configured.add(entry);
      if (!FetchGateway.isUrl(entry.path().toText())) {
        storeGateway.allowLookup(hostFiles.workingDirectory().resolve(entry.path().unsafeArray()));
      }
    }
  }

  /** The value of {@code builtins.nixPath}. */
  public NixList toValue() {
    List<NixAttrs> entries = new ArrayList<>();
    for (Entry entry : configured) {
      entries.add(
          new NixAttrs(
              ENTRY, NixString.of(entry.path().unsafeArray()), NixString.of(entry.prefix())));
    }
    return NixList.of(entries);
  }

  public NixPath find(String name) {
    return find(configured, name);
  }

  public NixPath find(List<Entry> entries, String name) {
    for (Entry entry : entries) {
      String rest = below(entry.prefix(), name);
      NixPath root = rest == null ? null : root(entry.path());
      if (rest != null && root != null) {
        NixPath found = files.resolve(inside(root, rest));
        files.checkAllowed(found);
        if (files.probe(found) != null) {
          return found;
        }
      }
    }
    String inLibrary = below(LIBRARY, name);
    if (name.startsWith("nix/")) {
      return NixPath.of(name.substring("nix".length())).asBundled();
    } else if (inLibrary != null) {
      return inside(library(), inLibrary);
    }
    throw new NixError(
        NixError.Kind.THROWN,
        settings.pure()
            ? "cannot look up '<" + name + ">' in pure evaluation mode (use '--impure' to override)"
            : "file '"
                + name
                + "' was not found in the Nix search path (add it using $NIX_PATH or -I)");
  }

  /** What is left of the name after the prefix, or null if it has another. */
  private static @Nullable String below(String prefix, String name) {
    if (prefix.isEmpty() || name.equals(prefix)) {
      return name.substring(prefix.length());
    }
    return name.startsWith(prefix + "/") ? name.substring(prefix.length() + 1) : null;
  }

  /** No {@code ..} in the name leads above the entry. */
  private static NixPath inside(NixPath root, String name) {
    return root.resolve(NixPath.of(name).below(NixPath.ROOT));
  }

  private NixPath library() {
    NixPath root = hostFiles.mount(LIBRARY, environment.library().get());
    hostToolsFile = inside(root, HostToolFingerprints.FILE);
    return root;
  }

  /** Whether this is the bundled library's own file, and not that of a copy. */
  boolean isHostToolsFile(NixPath file) {
    return file.equals(hostToolsFile) || (parent != null && parent.isHostToolsFile(file));
  }

  private Optional<NixPath> download(Bytes url) {
    try {
      boolean granted = configured.stream().anyMatch(entry -> entry.path().equals(url));
      StorePath tree =
          granted ? fetchGateway.grantedTarball(url.toText()) : fetchGateway.tarball(url.toText());
      return Optional.of(NixPath.of(storeGateway.mention(tree).bytes()));
    } catch (NixError e) {
      if (e.kind() != NixError.Kind.STORE) {
        throw e;
      }
      diagnostics.warn("a Nix search path entry cannot be downloaded, ignoring: " + e.getMessage());
      return Optional.empty();
    }
  }

  private @Nullable NixPath root(Bytes entry) {
    Optional<NixPath> known = roots.get(entry);
    if (known == null && FetchGateway.isUrl(entry.toText())) {
      known = download(entry);
      roots.put(entry, known);
    } else if (known == null) {
      NixPath path =
          entry.equals(LIBRARY_ENTRY)
              ? library()
              : hostFiles.workingDirectory().resolve(entry.unsafeArray());
      boolean exists = files.probe(files.resolve(path)) != null;
      if (!exists) {
        files.checkAllowed(path);
        diagnostics.warn("Nix search path entry '" + entry + "' does not exist, ignoring");
      }
      known = exists ? Optional.of(path) : Optional.empty();
      roots.put(entry, known);
    }
    return known.orElse(null);
  }
}
