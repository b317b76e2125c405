package org.graupel.store.overlay.internal;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;

/** The folders of a {@code local-overlay} store. It needs the right to mount. */
record Mounted(Path folder) {
  Path lower() {
    return folder.resolve("lower");
  }

  Path upper() {
    return folder.resolve("upper");
  }

  Path merged() {
    return folder.resolve("merged/nix/store");
  }

  Path remounts() {
    return folder.resolve("hook.log");
  }

  StoreUri uri() {
    return new StoreUri(
        "local-overlay",
        "",
        Map.of(
            "root",
            folder + "/merged",
            "lower-store",
            new StoreUri("local", "", Map.of("root", lower().toString())).toString(),
            "upper-layer",
            upper().toString(),
            "remount-hook",
            folder + "/hook"));
  }

  Store open() {
    return Stores.open(uri());
  }

  /** Mounts by the commands that the error gives. The hook does it again. */
  void mount() throws IOException, InterruptedException {
    String error = catchThrowableOfType(StoreException.class, this::open).getMessage();
    String commands =
        error.substring(error.indexOf('\n')).replace("overlay -o ", "overlay -o userxattr,");
    Path hook = folder.resolve("hook");
    Files.writeString(
        hook, "#!/bin/sh -e\necho \"$1\" >>\"$0.log\"\numount -l \"$1\"" + commands + "\n");
    Files.setPosixFilePermissions(hook, PosixFilePermissions.fromString("rwx------"));
    Fixtures.run(new ProcessBuilder("sh", "-ec", commands));
  }

  void unmount() throws IOException, InterruptedException {
    Fixtures.run(new ProcessBuilder("umount", "-l", merged().toString()));
  }
}
