import { describe, expect, it } from 'vitest';
import { expectReturns, read } from './files.js';

const datesOf = async (dates: string[]) =>
  (await read(`date;A\n${dates.map((date) => `${date};0.01`).join('\n')}`, { values: 'returns' })).dates;

describe('month names', () => {
  const days = Array.from({ length: 12 }, (_, month) => new Date(Date.UTC(2023, month, 17 + month)));
  const iso = days.map((day) => day.toISOString().slice(0, 10));

  it.each('de fr es it pt nl da sv nb fi is pl cs sk sl hr sr hu ro bg ru uk el tr et lv lt ca id he hi'.split(' '))(
    'reads every month in %s',
    async (locale) => {
      const written = (options: Intl.DateTimeFormatOptions) =>
        days.map(new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC' }).format);
      expect(await datesOf(written({ dateStyle: 'long' }))).toEqual(iso);
      expect(await datesOf(written({ dateStyle: 'full' }))).toEqual(iso);
      const months = written({ month: 'long' }).map((name) => `${name.toLocaleUpperCase(locale)} 2023`);
      expect(await datesOf(months)).toEqual(iso.map((day) => day.slice(0, 7)));
    },
  );

  it.each([
    ['maj 31, 2023', '2023-05-31'],
    ['31-paź-23', '2023-10-31'],
    ['28 фев 2023', '2023-02-28'],
    ['15 Ağu 2023', '2023-08-15'],
    ['31 Mar 2024 Paz', '2024-03-31'],
    ['mar, 2 abr 2024', '2024-04-02'],
    ['2023. szept. 29.', '2023-09-29'],
    ['2023년 9월 29일', '2023-09-29'],
    ['29 thg 9, 2023', '2023-09-29'],
    ['2023年9月', '2023-09'],
  ])('reads %s', async (text, date) => {
    expect(await datesOf([text])).toEqual([date]);
  });

  it('lets the other rows settle a name that two languages share', async () => {
    expect(await datesOf(['listopad 2023', 'grudzień 2023'])).toEqual(['2023-11', '2023-12']);
    expect(await datesOf(['rujan 2023', 'listopad 2023'])).toEqual(['2023-09', '2023-10']);
    expect(await datesOf(['lok 2023', 'mar 2023', 'jou 2023'])).toEqual(['2023-10', '2023-11', '2023-12']);
  });

  it('stops where nothing settles it', async () => {
    await expect(datesOf(['2 lis 2023', '3 lis 2023'])).rejects.toThrow(/line 2.*October or November/);
    await expect(datesOf(['mai 2023', 'jui 2023'])).rejects.toThrow(/line 3.*June or July/);
  });

  it('reads a year a row under Polish months', async () => {
    const table = await read(
      `Year,sty,lut,mar,kwi,maj,cze,lip,sie,wrz,paź,lis,gru\n2022${',1%'.repeat(12)}\n2023${',-1%'.repeat(12)}`,
    );
    expect([table.dates![0], table.dates![23]]).toEqual(['2022-01', '2023-12']);
  });
});

describe('years with a prefix', () => {
  const years = (form: string) => [2021, 2022, 2023].map((year) => form.replaceAll('#', String(year)));

  it.each(['x#', 'X#', 'Y#', 'FY#', 'FY #', '_#', 'price_#', '# [YR#]', '#'])('reads %s', async (form) => {
    const [first, second, third] = years(form);
    for (const text of [
      `ISIN,NAME,${years(form)}\nXS01,A,100,110,99\nXS02,B,50,51,61.2`,
      `Code,Name,${years(form).toReversed()}\n901,A,99,110,100\n902,B,61.2,51,50`,
      `year,A,B\n${first},100,50\n${second},110,51\n${third},99,61.2`,
      `name,year,price\nA,${first},100\nA,${second},110\nA,${third},99\nB,${first},50\nB,${second},51\nB,${third},61.2`,
    ]) {
      const table = await read(text);
      expect(table, text).toMatchObject({ assets: ['A', 'B'], dates: ['2022', '2023'], periodsPerYear: 1 });
      expectReturns(table.returns[0], [0.1, -0.1]);
    }
  });

  it.each([
    ['X2023.01,X2023.02,X2023.03', '2023-03'],
    ['X202301,X202302,X202303', '2023-03'],
    ['x2023_01_31,x2023_02_28,x2023_03_31', '2023-03-31'],
    ['X31.01.2023,X28.02.2023,X31.03.2023', '2023-03-31'],
  ])('reads the headers %s', async (header, last) => {
    expect((await read(`name,${header}\nA,100,110,99\nB,50,51,61.2`)).dates!.at(-1)).toBe(last);
  });

  it('leaves assets that are named by years alone', async () => {
    const names = years('Fund #');
    expect((await read(`date,${names}\n2024-01-15,10,20,30\n2024-01-16,11,21,31`)).assets).toEqual(names);
    expect((await read(`week,${names}\nW1,10,20,30\nW2,11,21,31`)).assets).toEqual(names);
  });
});
