package org.graupel.store.overlay.internal;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class MountCheckTest {
  private static final String GOOD = "any /m overlay rw,lowerdir=/l,upperdir=/u,workdir=/w 0 0";
  private final MountCheck mount = new MountCheck(Path.of("/m"), Path.of("/l"), Path.of("/u"));

  @Test
  void theMountOnTopCounts() {
    String other = "none /m tmpfs rw 0 0";
    mount.check(List.of(other, GOOD));
    assertThatThrownBy(() -> mount.check(List.of(GOOD, other)))
        .hasMessageContaining("no OverlayFS is mounted there")
        .hasMessageEndingWith(
            "mount -t overlay overlay -o lowerdir=/l,upperdir=/u,workdir=/u.work /m");
  }

  @Test
  void aWrongLayerIsNamedInEitherSpelling() {
    mount.check(List.of(GOOD.replace("lowerdir", "lowerdir+")));
    assertThatThrownBy(() -> mount.check(List.of(GOOD.replace("=/l", "+=/l2"))))
        .hasMessageContaining("its lowerdir is '/l2', not '/l'");
    assertThatThrownBy(() -> mount.check(List.of(GOOD.replace("upperdir=/u,", ""))))
        .hasMessageContaining("its upperdir is unset, not '/u'");
  }
}
