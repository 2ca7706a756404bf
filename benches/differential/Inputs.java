import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Seeded values of any type. Most seeds give small naturals, and some give negative numbers, extremes and `null`. */
final class Inputs {
    private static final long[] EXTREMES = {Integer.MAX_VALUE, Integer.MIN_VALUE, Integer.MAX_VALUE - 1, 1 << 30, 46_341, 65_536, -1};
    private static final String[] ALPHABETS = {"ab", "abc", "01", "0123456789", "()[]", "aAb c", "1+2-*/"};
    private static final int DEPTH = 4;

    private final Random dice;
    private final List<Class<?>> classes;
    private final boolean isWild;
    private final boolean isSigned;
    private final String alphabet;
    /** Most arrays have this length, so that they fit each other, and most numbers are an index of them. */
    private final int length;

    Inputs(int seed, List<Class<?>> classes) {
        dice = new Random(seed * 7919L + 1);
        this.classes = classes;
        isWild = seed % 4 == 3;
        isSigned = seed % 4 >= 2;
        alphabet = ALPHABETS[dice.nextInt(ALPHABETS.length)];
        length = 1 + dice.nextInt(6);
    }

    private long number() {
        return isWild && dice.nextInt(3) == 0 ? EXTREMES[dice.nextInt(EXTREMES.length)]
            : isSigned ? dice.nextInt(17) - 6 : dice.nextInt(length + dice.nextInt(2));
    }

    private int count() {
        return isSigned ? dice.nextInt(7) : length;
    }

    private char letter() {
        return alphabet.charAt(dice.nextInt(alphabet.length()));
    }

    Object of(Type type, int depth) throws ReflectiveOperationException, Values.Unwritable {
        Class<?> raw = erased(type);
        if (!raw.isPrimitive() && (depth > DEPTH + 2 || isWild && dice.nextInt(12) == 0)) {
            return null;
        }
        return switch (raw.getName().replace("java.lang.", "")) {
            case "int", "Integer", "Object", "Comparable", "Number" -> (int) number();
            case "long", "Long" -> isWild && dice.nextInt(6) == 0 ? Long.MAX_VALUE - dice.nextInt(2) : number();
            case "short", "Short" -> (short) number();
            case "byte", "Byte" -> (byte) number();
            case "boolean", "Boolean" -> dice.nextBoolean();
            case "char", "Character" -> letter();
            case "String", "CharSequence" -> text();
            default -> compound(type, raw, depth);
        };
    }

    private String text() {
        StringBuilder text = new StringBuilder();
        for (int i = count(); i > 0; i--) {
            text.append(letter());
        }
        return text.toString();
    }

    private Object compound(Type type, Class<?> raw, int depth) throws ReflectiveOperationException, Values.Unwritable {
        if (raw.isArray()) {
            Type item = type instanceof GenericArrayType it ? it.getGenericComponentType() : raw.getComponentType();
            Object array = Array.newInstance(raw.getComponentType(), depth > 0 && length > 3 ? 2 + length % 2 : count());
            for (int i = 0; i < Array.getLength(array); i++) {
                Array.set(array, i, of(item, depth + 1));
            }
            return array;
        } else if (raw.isEnum() && raw.getEnumConstants().length > 0) {
            return raw.getEnumConstants()[dice.nextInt(raw.getEnumConstants().length)];
        } else if (raw.isAssignableFrom(ArrayList.class)) {
            List<Object> list = new ArrayList<>();
            for (int i = count(); i > 0; i--) {
                list.add(of(type instanceof ParameterizedType it ? it.getActualTypeArguments()[0] : Object.class, depth + 1));
            }
            return list;
        }
        return depth > 0 && dice.nextInt(DEPTH + 2) < depth ? null : object(raw, depth);
    }

    /** It comes from a constructor, and then gets other values in the fields that a caller can assign. */
    Object object(Class<?> type, int depth) throws ReflectiveOperationException, Values.Unwritable {
        List<Constructor<?>> ways = new ArrayList<>();
        for (Class<?> below : classes) {
            if (type.isAssignableFrom(below) && !Modifier.isAbstract(below.getModifiers()) && !below.isEnum()) {
                ways.addAll(Arrays.asList(below.getDeclaredConstructors()));
            }
        }
        if (ways.isEmpty()) {
            throw new Values.Unwritable();
        }
        ways.sort(Comparator.comparing(Constructor::toString));
        Constructor<?> way = ways.get(dice.nextInt(ways.size()));
        Object made = Values.open(way).newInstance(all(way.getGenericParameterTypes(), depth + 1));
        for (Field field : Values.fields(made.getClass())) {
            if ((field.getModifiers() & (Modifier.FINAL | Modifier.PRIVATE)) == 0) {
                field.set(made, of(field.getGenericType(), depth + 1));
            }
        }
        return made;
    }

    Object[] all(Type[] types, int depth) throws ReflectiveOperationException, Values.Unwritable {
        Object[] values = new Object[types.length];
        for (int i = 0; i < types.length; i++) {
            values[i] = of(types[i], depth);
        }
        return values;
    }

    private static Class<?> erased(Type type) {
        return type instanceof Class<?> it ? it
            : type instanceof ParameterizedType it ? erased(it.getRawType())
            : type instanceof GenericArrayType it ? erased(it.getGenericComponentType()).arrayType() : Object.class;
    }
}
