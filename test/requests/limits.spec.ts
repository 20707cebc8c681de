import { Json, MapBody, MapField, MapQuery } from 'nestjs-mapto';
import { form, formData, refusal, served, SERVERS } from './servers.js';

class NodeDto {
  @MapField() value?: number;
  @MapField(() => [Number]) ids?: number[];
  @MapField(() => NodeDto) next?: NodeDto;
  @MapField(() => Json) extra?: unknown;
}

const repeated = (count: number, pair: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => pair(index)).join('&');

describe.each(SERVERS)('the limits on $name', (server) => {
  const app = served(
    { body: MapBody(NodeDto), query: MapQuery(NodeDto), list: MapBody([NodeDto]) },
    { server },
  );
  const asText = async (query: string) => [
    await app.send(`/query?${query}`),
    await app.send('/body', form(query)),
    await app.send('/body', formData(query)),
  ];
  /** A platform's own parser may have a limit too, and answers first. */
  const isTooLarge = (outcome: any) =>
    outcome.status === 413 || /at most 1000|[Tt]oo many/.test(outcome.refused);

  it.each([
    ['ids=', () => 'ids=1'],
    ['ids[]=', () => 'ids[]=1'],
    ['ids[0]=', (index: number) => `ids[${index}]=1`],
  ])('take 1,000 items as %s, and no more', async (_, pair) => {
    const [query, body] = await asText(repeated(1_000, pair));
    expect([query.ids.length, body.ids.length]).toEqual([1_000, 1_000]);
    const outcomes = await asText(repeated(1_001, pair));
    expect(outcomes.filter((outcome) => !isTooLarge(outcome))).toEqual([]);
    expect(outcomes[0]).toEqual(refusal(/Expected at most 1000 /));
  });

  it.each(['1000', '4294967294', '99999999999999999999'])('refuse the index %s', async (index) => {
    const outcomes = await asText(`ids[${index}]=1`);
    expect(outcomes.slice(0, 2)).toEqual(
      Array(2).fill(refusal(/^ids: Expected at most 1000 items$/)),
    );
    // A multipart parser may refuse the index itself, or close the gap.
    expect(String(outcomes[2].refused ?? outcomes[2].ids)).toMatch(/at most 1000|too large|^1$/);
  });

  it('take 5 levels of brackets, and no more', async () => {
    const nested = (levels: number) => `next${'[next]'.repeat(levels - 1)}[value]=1`;
    const wanted = { next: { next: { next: { next: { next: { value: 1 } } } } } };
    expect(await asText(nested(5))).toEqual([wanted, wanted, wanted]);
    for (const query of [nested(6), nested(12), `extra${'[a]'.repeat(6)}=1`])
      expect(await asText(query)).toEqual(Array(3).fill(refusal(/at most 5 levels of brackets$/)));
    expect(await app.send(`/query?${nested(2_000)}`)).toEqual(refusal(/at most 5 levels/));
  });

  it('count empty brackets as a level', async () => {
    expect(await app.send(`/query?extra${'[a]'.repeat(5)}[]=1`)).toEqual(
      refusal(/at most 5 levels/),
    );
    expect(await app.send(`/query?extra${'[]'.repeat(50)}=1`)).toEqual(refusal(/at most 5 levels/));
  });

  it('do not hold for undeclared keys, or for JSON', async () => {
    expect(await app.send(`/query?value=1&other${'[a]'.repeat(9)}=1`)).toEqual({ value: 1 });
    expect((await app.send('/body', { ids: Array(5_000).fill(1) })).ids).toHaveLength(5_000);
  });

  it('keep an answer short, however much is wrong', async () => {
    const { refused } = await app.send('/list', Array(2_000).fill({ value: 'x' }));
    expect(refused).toHaveLength(100);
  });
});
