package org.graupel.lang.io;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.SourceOrigins;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.IoErrors;
import org.jspecify.annotations.Nullable;

/**
 * The files as Nix code sees them. Links are followed here, one step at a time, so that each step
 * is checked. The operations that read take {@linkplain #resolve resolved} paths.
 */
public final class SourceAccessor {
  public static final int MAX_LINKS = 1024;

  private static final NixPath FETCHURL = NixPath.of("/fetchurl.nix").asBundled();

  private interface Read<T> {
    T from(EvalIO source, Path path) throws IOException;
  }

  private final EvalIO io;
  private final EvalIO mountedFolders;
  private final EvalIO storeFiles;
  private final Mounts mounts;
  private final AllowList allowed;
  private final StoreDirectory directory;
  private final SourceOrigins origins = new SourceOrigins();
  private final Map<NixPath, Nar.FileType> types = new ConcurrentHashMap<>();
  private final Map<NixPath, NixPath> resolvedFolders = new ConcurrentHashMap<>();

  private final Map<NixPath, EvalIO.Archive> hashedAhead = new ConcurrentHashMap<>();

  public SourceAccessor(
      EvalIO io,
      EvalIO mountedFolders,
      EvalIO storeFiles,
      Mounts mounts,
      AllowList allowed,
      StoreDirectory directory) {
    this.storeFiles = storeFiles;
    this.mountedFolders = mountedFolders;
    this.io = io;
    this.mounts = mounts;
    this.allowed = allowed;
    this.directory = directory;
  }

  /** Throws unless a path may be seen. */
  public void checkAllowed(NixPath path) {
    allowed.check(path);
  }

  /** Throws unless all below a path may be read. */
  public void checkTreeAllowed(NixPath root) {
    allowed.checkTree(root);
  }

  /** What is there; null if nothing is, or if it may not be seen. */
  public Nar.@Nullable FileType probe(NixPath path) {
    return allowed.allows(path) ? lookAt(path) : null;
  }

  public Nar.FileType type(NixPath path) {
    allowed.check(path);
    Nar.FileType type = lookAt(path);
    if (type == null) {
      throw missing(path);
    }
    return type;
  }

  private Nar.@Nullable FileType lookAt(NixPath path) {
    Nar.FileType type = types.get(path);
    if (type != null) {
      return type;
    } else if (path.isBundled()) {
      return path.isRoot()
          ? Nar.FileType.DIRECTORY
          : path.equals(FETCHURL) ? Nar.FileType.REGULAR : null;
    }
    Meter.poll();
    Path file = mounts.toJava(path);
    try {
      type = file == null ? null : sourceOf(path).type(file);
    } catch (IOException e) {
      throw failure("getting status of", path, e);
    }
    type = type == null && mounts.storeDirectory().isWithin(path) ? Nar.FileType.DIRECTORY : type;
    if (type != null) {
      types.put(path, type);
    }
    return type;
  }

  /** The path with all links followed, as far as it exists. */
  public NixPath resolve(NixPath path) {
    NixPath near = resolveParents(path);
    return probe(near) == Nar.FileType.SYMLINK ? follow(near, false) : near;
  }

  /** The same, but for a link at its end. */
  public NixPath resolveParents(NixPath path) {
    if (path.isRoot()) {
      return path;
    }
    NixPath parent = path.parent();
    NixPath folder = resolvedFolders.get(parent);
    if (folder == null) {
      Meter.poll();
      folder = resolve(parent);
      // What is missing or hidden now may be built later, and then be a link.
      if (probe(folder) != null) {
        resolvedFolders.put(parent, folder);
      }
    }
    return folder.equals(parent) ? path : folder.resolve(path.baseName());
  }

  /** Allows the tree at a path, with the links that lead to it. */
  public void grant(NixPath path) {
    if (!allowed.allowsAll()) {
      allowed.allowTree(follow(path, true));
    }
  }

  private NixPath follow(NixPath path, boolean granting) {
    NixPath reached = NixPath.ROOT;
    Deque<byte[]> ahead = new ArrayDeque<>();
    push(ahead, path.bytes());
    for (int links = 0; !ahead.isEmpty(); ) {
      Meter.poll();
      NixPath next = reached.resolve(ahead.pop());
      if (granting) {
        allowed.allowStep(next);
      }
      if (probe(next) != Nar.FileType.SYMLINK) {
        reached = next;
      } else if (++links > MAX_LINKS) {
        throw NixError.evaluation("infinite symlink recursion in path '" + path + "'");
      } else {
        byte[] target = readLink(next);
        reached = target.length > 0 && target[0] == '/' ? NixPath.ROOT : reached;
        push(ahead, target);
      }
    }
    return reached;
  }

  private static void push(Deque<byte[]> ahead, byte[] path) {
    for (int end = path.length; end > 0; ) {
      int slash = NixPath.lastSlash(path, end);
      ahead.push(Arrays.copyOfRange(path, slash + 1, end));
      end = slash;
    }
  }

  public byte[] readLink(NixPath link) {
    return access("reading symbolic link", link, EvalIO::readLink).unsafeArray();
  }

  public byte[] read(NixPath file) {
    if (!file.equals(FETCHURL)) {
      return access("reading", file, EvalIO::read);
    }
    try (InputStream in =
        requireNonNull(SourceAccessor.class.getResourceAsStream("fetchurl.nix"))) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw failure("reading", file, e);
    }
  }

  /** See {@link EvalIO#version}. */
  public EvalIO.@Nullable Version version(NixPath file) {
    return file.isBundled()
        ? null
        : access("reading", file, (source, path) -> Optional.ofNullable(source.version(path)))
            .orElse(null);
  }

  public Hash hash(NixPath file, HashAlgorithm algorithm) {
    return file.isBundled()
        ? algorithm.hash(read(file))
        : access("reading", file, (source, path) -> source.hash(path, algorithm));
  }

  public Listing list(NixPath folder) {
    if (folder.isBundled() && folder.isRoot()) {
      return new Listing(List.of(Bytes.unsafeWrap(FETCHURL.baseName())), _ -> Nar.FileType.REGULAR);
    }
    Listing entries = access("cannot read directory", folder, EvalIO::list);
    return allowed.allowsTree(folder)
        ? entries
        : entries.filter(name -> allowed.allows(folder.resolve(name.unsafeArray())));
  }

  /** Hashes a regular file that may be copied to the store later. */
  public void hashAhead(NixPath file) {
    hashedAhead.put(file, access("reading", file, EvalIO::archiveFile));
  }

  /** The store object of a tree. A link at {@code root} is taken as it is. */
  public StoreObject tree(NixPath root, String name, Nar.Filter filter, Set<StorePath> references) {
    StorePath.checkName(name);
    Nar.FileType rootType = type(root);
    Nar.Filter visible =
        allowed.allowsTree(root)
            ? filter
            : (path, type) ->
                allowed.allows(root.resolve(path.unsafeArray())) && filter.keep(path, type);
    EvalIO.Archive archive = hashedAhead.remove(root);
    if (archive == null && rootType == Nar.FileType.REGULAR && !root.isBundled()) {
      archive = access("reading", root, EvalIO::archiveFile);
    } else if (archive == null) {
      archive =
          root.isBundled()
              ? archiveOf(read(root))
              : access("reading", root, (source, path) -> source.archive(path, visible));
    }
    return object(
        name,
        new ContentAddress(ContentAddress.Method.NAR, archive.digest().hash()),
        references,
        archive);
  }

  /** The store object of a file's contents. */
  public StoreObject flatFile(NixPath file, String name) {
    ContentAddress address =
        new ContentAddress(ContentAddress.Method.FLAT, hash(file, HashAlgorithm.SHA256));
    NarSource nar =
        file.isBundled()
            ? archiveOf(read(file)).source()
            : access("reading", file, EvalIO::flatArchive);
    return object(name, address, Set.of(), new EvalIO.Archive(HostEvalIO.digest(nar), nar));
  }

  private static EvalIO.Archive archiveOf(byte[] contents) {
    NarSource nar = NarSource.ofContents(Bytes.unsafeWrap(contents));
    return new EvalIO.Archive(Nar.digest(nar), nar);
  }

  private StoreObject object(
      String name, ContentAddress address, Set<StorePath> references, EvalIO.Archive archive) {
    StorePath path = directory.contentPath(name, address, references, false);
    return new StoreObject(
        PathInfo.of(path, archive.digest(), references).withContentAddress(address),
        archive.source());
  }

  private <T> T access(String action, NixPath path, Read<T> read) {
    allowed.check(path);
    Path file = mounts.toJava(path);
    if (file == null) {
      throw missing(path);
    }
    try {
      return read.from(sourceOf(path), file);
    } catch (NoSuchFileException e) {
      throw missing(path);
    } catch (IOException e) {
      throw failure(action, path, e);
    }
  }

  /**
   * The store and mounted folders bypass the host's {@link EvalIO}, which may have a policy of its
   * own.
   */
  private EvalIO sourceOf(NixPath path) {
    return !mounts.isMounted(path)
        ? io
        : path.isWithin(mounts.storeDirectory()) ? storeFiles : mountedFolders;
  }

  /** Where the trees that this evaluation has fetched came from. */
  public SourceOrigins origins() {
    return origins;
  }

  private NixError missing(NixPath path) {
    return origins.missing(path.toString());
  }

  private static NixError failure(String action, NixPath path, IOException cause) {
    EvalThread.current().checkCancelled();
    return NixError.evaluation(action + " '" + path + "': " + IoErrors.reason(cause));
  }
}
