package org.graupel.fetchers.local;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.graupel.fetchers.scheme.Url;
import org.graupel.http.FileTransfer;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Changes the files of a working tree, and tells the host's {@code git} or {@code hg}. */
public record WorkTreeWriter(Path root, Map<String, String> environment) {
  public static Optional<Path> root(Input reference) {
    Path here = Path.of("").toAbsolutePath();
    String url = reference.text("url").orElse("");
    if (reference.type().equals("path")) {
      return Optional.of(FlakeLocator.resolve(here, reference.required("path")));
    } else if (!List.of("git", "hg").contains(reference.type())
        || !url.startsWith("file:")
        || reference.text("rev").isPresent()) {
      return Optional.empty();
    }
    return Optional.of(FlakeLocator.resolve(here, Url.parse(url).filePath()))
        .filter(folder -> Files.exists(folder.resolve("." + reference.type())));
  }

  /** Replaces a file atomically. A device such as /dev/stdout is written to directly. */
  public static void replace(Path file, byte[] contents) {
    Path fresh =
        file.resolveSibling(".new-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    try {
      if (file.startsWith("/dev") && !file.startsWith("/dev/shm")) {
        Files.write(file, contents);
        return;
      }
      try {
        try (FileChannel out = FileChannel.open(fresh, CREATE_NEW, WRITE)) {
          for (ByteBuffer rest = ByteBuffer.wrap(contents); rest.hasRemaining(); ) {
            out.write(rest);
          }
          out.force(false);
        }
        if (Files.exists(file)
            && Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
          Files.setPosixFilePermissions(fresh, Files.getPosixFilePermissions(file));
        }
        Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(fresh);
      }
    } catch (IOException e) {
      throw StoreException.of("writing '" + file + "'", e);
    }
  }

  /** Adds a file to version control, since a flake contains only tracked files. */
  public void track(String type, String file, @Nullable String commit) throws InterruptedException {
    if (type.equals("hg")) {
      require(run("hg", "", "add", "--", "path:" + file), "add", file);
      if (commit != null) {
        require(
            run("hg", commit, "commit", "--logfile", "-", "--", "path:" + file), "commit", file);
      }
    } else if (type.equals("git")
        && run("git", "", "check-ignore", "--quiet", "--", "./" + file).status() != 0) {
      String literal = ":(literal)" + file;
      require(run("git", "", "add", "--intent-to-add", "--", literal), "add", file);
      if (commit != null) {
        require(run("git", commit, "commit", "--file", "-", "--", literal), "commit", file);
      }
    }
  }

  /** Adds files to Git, even those that it would ignore. */
  public void trackAll(List<String> files) throws InterruptedException {
    String names =
        files.stream().map(file -> ":(literal)" + file).collect(Collectors.joining("\0"));
    require(
        run(
            "git",
            names,
            "add",
            "--intent-to-add",
            "--force",
            "--pathspec-from-file=-",
            "--pathspec-file-nul"),
        "add",
        files.getFirst());
  }

  /** Makes the working tree, as a clone that has this branch or commit checked out. */
  public void cloneFrom(String url, @Nullable String ref, @Nullable String rev)
      throws InterruptedException {
    try {
      Files.createDirectories(root);
    } catch (IOException e) {
      throw StoreException.of("making '" + root + "'", e);
    }
    List<String> words = new ArrayList<>(List.of("clone", "--quiet"));
    if (ref != null && !ref.equals("HEAD")) {
      words.add("--branch=" + ref.replaceFirst("^refs/(heads|tags)/", ""));
    }
    words.addAll(List.of("--", url, "."));
    require(run("git", "", words.toArray(String[]::new)), "clone", FileTransfer.redact(url));
    if (rev != null) {
      require(run("git", "", "switch", "--quiet", "--detach", "--", rev), "check out", rev);
    }
  }

  private HostCommand.Result run(String program, String input, String... arguments)
      throws InterruptedException {
    List<String> command = new ArrayList<>(List.of(program));
    command.addAll(List.of(arguments));
    try {
      return HostCommand.run(command, root, environment, input)
          .orElseThrow(
              () ->
                  new StoreException(
                      "changing the repository '"
                          + root
                          + "' needs the program '"
                          + program
                          + "'"));
    } catch (IOException e) {
      throw StoreException.of("running '" + program + "'", e);
    }
  }

  private void require(HostCommand.Result result, String action, String file) {
    if (result.status() != 0) {
      throw new StoreException(
          "cannot %s '%s' in '%s': %s"
              .formatted(action, file, root, (result.errors() + result.output()).strip()));
    }
  }
}
