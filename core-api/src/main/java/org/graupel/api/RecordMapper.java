package org.graupel.api;

import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and constructs records by reflection. */
final class RecordMapper {
  private RecordMapper() {}

  static Map<String, @Nullable Object> components(Record record) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    try {
      for (RecordComponent component : record.getClass().getRecordComponents()) {
        values.put(component.getName(), opened(component.getAccessor()).invoke(record));
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("cannot read a " + record.getClass().getName(), e);
    }
    return values;
  }

  static Object create(Class<?> type, @Nullable Object[] values) throws InvocationTargetException {
    Class<?>[] types =
        Arrays.stream(type.getRecordComponents())
            .map(RecordComponent::getType)
            .toArray(Class<?>[]::new);
    try {
      return opened(type.getDeclaredConstructor(types)).newInstance(values);
    } catch (NoSuchMethodException | InstantiationException | IllegalAccessException e) {
      throw new IllegalArgumentException("cannot make a " + type.getName(), e);
    }
  }

  private static <T extends Executable> T opened(T member) {
    if (!member.trySetAccessible()) {
      Class<?> type = member.getDeclaringClass();
      throw new IllegalArgumentException(
          "cannot reach the record "
              + type.getName()
              + "; add 'opens "
              + type.getPackageName()
              + " to org.graupel.api;' to its module");
    }
    return member;
  }
}
