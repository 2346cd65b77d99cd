import { type CSSVariablesResolver, createTheme, type MantineColorsTuple } from '@mantine/core';

/** Ten shades, lightest first. The seventh is dark enough for white text. */
function shades(list: string): MantineColorsTuple {
  const at = (index: number): string => `#${list.split(' ')[index]}`;
  return [at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7), at(8), at(9)];
}

export const theme = createTheme({
  primaryColor: 'indigo',
  primaryShade: 6,
  colors: {
    indigo: shades('f1f2fe e2e4fc c6cafa a7adf7 939af3 6a72e6 4a52d9 3d44bf 33399c 2a2f7d'),
    red: shades('fef2f2 fde1e1 fbc4c4 f8a0a0 f58686 e65353 c92a2a b02323 941f1f 7a1c1c'),
    green: shades('edfaf3 d3f3e2 a9e7c8 7cd9ac 56c893 25a06a 137a4d 106742 0e5538 0b452e'),
    yellow: shades('fff9e8 fdefc6 fadf94 f5cb62 eeb63e c98a12 946200 7d5200 664300 523600'),
    gray: shades('f8f9fb f1f2f6 e7e9ef dcdfe7 cdd1dc a3a9b9 5f667a 474d5e 30343f 1c1f27'),
    dark: shades('dfe2ea b9bfcd 9ba2b3 7d8497 363a47 2a2d38 20232c 17191f 121318 0d0e12'),
  },
  black: '#1c1f27',
  fontFamily: 'Inter, system-ui, sans-serif',
  fontFamilyMonospace: '"JetBrains Mono", ui-monospace, monospace',
  fontSizes: { xs: '0.75rem', sm: '0.8125rem', md: '0.875rem', lg: '1rem', xl: '1.125rem' },
  headings: { fontWeight: '600' },
  defaultRadius: 6,
  cursorType: 'pointer',
  respectReducedMotion: true,
  components: {
    Tooltip: {
      defaultProps: { openDelay: 400, fz: 'xs', events: { hover: true, focus: true, touch: false } },
    },
    Modal: {
      defaultProps: {
        radius: 10,
        closeButtonProps: { 'aria-label': 'Close' },
        overlayProps: { backgroundOpacity: 0.4 },
        transitionProps: { duration: 120 },
      },
      styles: { title: { fontWeight: 600, fontSize: 'var(--mantine-font-size-lg)' } },
    },
    Popover: { defaultProps: { shadow: 'md', radius: 8 } },
  },
});

/** Mantine's own dimmed, placeholder and error colours are too faint for WCAG AA. */
export const cssVariables: CSSVariablesResolver = ({ colors }) => ({
  variables: {},
  light: {
    '--mantine-color-dimmed': colors.gray[6],
    '--mantine-color-placeholder': '#6f768a',
    '--mantine-color-error': colors.red[6],
  },
  dark: {
    '--mantine-color-dimmed': colors.dark[2],
    '--mantine-color-placeholder': '#8a91a3',
    '--mantine-color-error': colors.red[4],
    '--mantine-color-gray-light': colors.dark[5],
    '--mantine-color-gray-light-hover': colors.dark[4],
  },
});
