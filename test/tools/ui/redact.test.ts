import { expect } from 'chai';
import { redactorFor } from '../../../src/tools/ui/redact.js';

const redactorOf = (values) => redactorFor(values.map((value) => ['***', value]));

describe('redactorFor', () => {
  it('hides a long value anywhere, and a short one as a word', () => {
    const redact = redactorOf(['s3(ret.value', '80', '']);
    expect(redact('key=xs3(ret.valuex on 80, not 1800')).to.equal('key=x***x on ***, not 1800');
  });

  it("hides a URL's parts, decoded too, and each line of a value", () => {
    const redact = redactorOf(['postgres://ann:p%40ss+word@db.example:5433/shop', 'first line\r\nsecond line']);
    expect(redact('user "ann" with p@ss+word at db.example:5433 lacks "shop"')).to.equal(
      'user "***" with *** at *** lacks "***"',
    );
    expect(redact('> second line')).to.equal('> ***');
  });

  it('hides the password of a URL that it does not know, and leaves other text alone', () => {
    expect(redactorFor([])('got postgres://ann:a/b@c@db/shop, see https://example.com/a')).to.equal(
      'got postgres://ann:***@db/shop, see https://example.com/a',
    );
  });
});
