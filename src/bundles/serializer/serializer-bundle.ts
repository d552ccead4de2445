import { BundlebootError } from '../../index.js';
import type { Container, ContainerBuilder, TaggedService } from '../../kernel/index.js';
import { prepareYaml } from './encoders.js';
import { Serializer } from './serializer.js';
import type { Encoder } from './types.js';
import { ViewListener } from './view-listener.js';

const NORMALIZER = 'serializer.normalizer';
const ENCODER = 'serializer.encoder';

/** Adds the service `serializer`, and sends the objects that controllers return through it. */
export class SerializerBundle {
  async build(container: ContainerBuilder): Promise<void> {
    container.register('serializer', Serializer, { factory: createSerializer });
    container.register('serializer.normalizer.object', {
      factory: (services) => services.get(Serializer).objectNormalizer,
    });
    container.register('serializer.view_listener', ViewListener, {
      factory: (services) => new ViewListener(services.get('serializer'), encodersOf(services).has('json')),
      tags: [{ name: 'kernel.event_listener', event: 'kernel.view', priority: -128 }],
    });
    await prepareYaml();
  }

  boot(container: Container): void {
    const need = ({ id, place }: TaggedService, ...methods: string[]): void => {
      const declared = container.classOf(id)?.prototype as object | undefined;
      if (methods.some((name) => declared && name in declared)) return;
      if (methods.some((name) => container.hasMethod(id, name))) return;
      const problem = `The service "${id}" is tagged for the serializer, but has no ${methods.join('() or ')}().`;
      throw new BundlebootError('INVALID_SERVICE', problem, { ...place, fix: 'Add one, or remove the tag.' });
    };
    for (const tagged of container.findTagged(NORMALIZER)) {
      need(tagged, 'normalize', 'denormalize');
      need(tagged, 'getSupportedTypes', 'supportsNormalization', 'supportsDenormalization');
    }
    for (const tagged of container.findTagged(ENCODER)) {
      need(tagged, 'encode', 'decode');
      if (typeof tagged.attributes.format === 'string') continue;
      const fix = `Write { name: ${ENCODER}, format: csv }.`;
      throw new BundlebootError('INVALID_SERVICE', `The encoder "${tagged.id}" names no format.`, {
        ...tagged.place,
        fix,
      });
    }
  }
}

function createSerializer(container: Container): Serializer {
  const ids = new Set(container.findTagged(NORMALIZER).map(({ id }) => id));
  return new Serializer(() => [...ids].map((id) => container.get<object>(id)), encodersOf(container));
}

/** Of several for one format, the highest priority wins, and then the one defined last, as with services. */
function encodersOf(container: Container): Map<string, () => Encoder> {
  const tagged = container.findTagged(ENCODER).sort((a, b) => a.priority - b.priority);
  return new Map(tagged.map(({ id, attributes }) => [String(attributes.format), () => container.get<Encoder>(id)]));
}
